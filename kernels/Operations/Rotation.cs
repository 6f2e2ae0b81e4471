namespace WannierGpu.Kernels;

internal static class Rotation
{
    /// <summary>
    /// C(k) = U(k)† M(k) U(map(k)) for each M, map and C of the lists; U is m×n, M is m×m and C is n×n. C may be M.
    /// </summary>
    public static Chain Rotate(this Chain chain, Matrices u, ReadOnlySpan<Batch> m, ReadOnlySpan<GridMap> maps, ReadOnlySpan<Batch> c)
    {
        Matrices next = chain.Scratch(u.Rows, u.Columns), half = chain.Scratch(u.Rows, u.Columns);
        for (var b = 0; b < m.Length; b++)
            chain.Gather(u, maps[b], next).Multiply(m[b], next, half).MultiplyAdjoint(u, half, c[b]);
        return chain;
    }
}
