namespace WannierGpu.Kernels;

/// <summary>
/// One step towards the determinant of a unitary matrix V = (a r; c D). With p = a/|a|, the matrix D − c r/(a + p) is unitary, and its
/// determinant is det V / p. It replaces D, and the running product is multiplied by p. As |a + p| ≥ 1, no pivoting is needed.
/// </summary>
internal readonly struct DeflationKernel(Matrices v, Matrices product) : IKernel
{
    // Item (0, 0) is the pivot. The rest of row 0 and column 0 is only read.
    public Extent Extent => new(v.Rows, v.Columns, 8);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var matrix = work.Open(v);
        var a = matrix[0, 0];
        var size = T.Sqrt(a.Norm + LaneMath.Tiny);
        var phase = ComplexLane<T>.IfLess(size, 1e-50, new(1.0, 0.0), 1.0 / size * a);
        var reciprocal = 1.0 / (size + 1.0) * phase.Conjugate;
        if (work.FirstRow == 0 && work.FirstColumn == 0 && work.EndRow > 0 && work.EndColumn > 0)
        {
            var running = work.Open(product);
            running[0, 0] = running[0, 0] * phase;
        }

        for (var i = Math.Max(work.FirstRow, 1); i < work.EndRow; i++)
        {
            var factor = matrix[i, 0] * reciprocal;
            for (var j = Math.Max(work.FirstColumn, 1); j < work.EndColumn; j++)
                matrix[i, j] = matrix[i, j].Minus(factor, matrix[0, j]);
        }
    }
}

internal static class Determinant
{
    /// <summary>arg det V(k), in [−π, π], for a batch of unitary matrices.</summary>
    public static double[] DeterminantPhases(this Executor executor, Batch unitary)
    {
        var size = unitary.Rows;
        using var determinants = executor.NewBatch(unitary.Layout, 1, 1);
        var chain = executor.For(unitary.Layout);
        var v = chain.Scratch(size, size);
        chain.Copy(unitary, v).Fill(determinants, 1);
        for (var n = 0; n < size; n++)
            chain.Add(new DeflationKernel(v.Block(n, n, size - n, size - n), determinants));
        chain.Run();
        return executor.Download(determinants, determinant => determinant.Phase);
    }
}
