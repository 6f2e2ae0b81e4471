namespace WannierGpu.Kernels;

/// <summary>
/// C(k) = U(k)† M(k) U(map(k)) for 4×4 matrices, the size of every tetrahedral semiconductor's valence bands. It is the largest at which
/// a column goes through both products in registers, which saves the loops and scratch that otherwise take half the time. An item is a column.
/// </summary>
internal readonly struct RotationOfFourKernel(Matrices u, Matrices m, Matrices c, GridMap map) : IKernel
{
    public const int Size = 4;

    public Extent Extent => new(1, Size, 16 * Size * Size);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        map.Split(LaneMath.Min(work.Index, c.Count - 1), out var c0, out var c1, out var c2);
        var next = work.Memory.Locate(u.AddressOf(map.Index(c0, c1, c2)));
        Tile<T, TMemory> gauge = work.Open(u), overlap = work.Open(m), result = work.Open(c);
        for (var j = work.FirstColumn; j < work.EndColumn; j++)
        {
            ComplexLane<T> t0 = ComplexLane<T>.Zero, t1 = t0, t2 = t0, t3 = t0;
            for (long l = 0, from = j * u.ColumnStride; l < Size; l++, from += u.RowStride)
            {
                var x = work.Gather(next, from, u.Imaginary);
                t0 = t0.Plus(overlap[0, l], x);
                t1 = t1.Plus(overlap[1, l], x);
                t2 = t2.Plus(overlap[2, l], x);
                t3 = t3.Plus(overlap[3, l], x);
            }

            for (long i = 0; i < Size; i++)
            {
                var sum = ComplexLane<T>.Zero.PlusConjugate(gauge[0, i], t0).PlusConjugate(gauge[1, i], t1);
                result[i, j] = sum + ComplexLane<T>.Zero.PlusConjugate(gauge[2, i], t2).PlusConjugate(gauge[3, i], t3);
            }
        }
    }
}

internal static class Rotation
{
    /// <summary>C(k) = U(k)† M(k) U(map(k)) for each M, map and C of the lists; U is m×n, M is m×m and C is n×n. C may not be M.</summary>
    public static Chain Rotate(this Chain chain, Matrices u, ReadOnlySpan<Batch> m, ReadOnlySpan<GridMap> maps, ReadOnlySpan<Batch> c)
    {
        if (u is { Rows: RotationOfFourKernel.Size, Columns: RotationOfFourKernel.Size })
        {
            for (var b = 0; b < m.Length; b++)
            {
                Chain.RequireShape(m[b], u.Rows, u.Rows);
                Chain.RequireShape(c[b], u.Rows, u.Rows);
                chain.Add(new RotationOfFourKernel(u, m[b], c[b], maps[b]), u, m[b], c[b]);
            }

            return chain;
        }

        Matrices next = chain.Scratch(u.Rows, u.Columns), half = chain.Scratch(u.Rows, u.Columns);
        for (var b = 0; b < m.Length; b++)
            chain.Gather(u, maps[b], next).Multiply(m[b], next, half).MultiplyAdjoint(u, half, c[b]);
        return chain;
    }
}
