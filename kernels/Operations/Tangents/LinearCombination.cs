namespace WannierGpu.Kernels;

/// <summary>y = β x + Σⱼ cⱼ Aⱼ, for columns x and y, the columns Aⱼ of a matrix, and a table of real numbers cⱼ. y may be x.</summary>
internal readonly struct LinearCombinationKernel(Matrices a, Matrices coefficients, Matrices x, Matrices y, double beta) : IKernel
{
    public Extent Extent => new(1, y.Rows, 8 + 8 * a.Columns);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> terms = work.Open(a), table = work.OpenTable(coefficients), start = work.Open(x), result = work.Open(y);
        long step = a.ColumnStride, tableStep = coefficients.ColumnStride, length = a.Columns * tableStep;
        for (var i = work.FirstColumn; i < work.EndColumn; i++)
        {
            var sum = beta * start[i, 0];
            for (long p = terms.At(i, 0), q = table.At(0, 0), end = q + length; q < end; p += step, q += tableStep)
                sum = sum.PlusScaled(work.Memory.Broadcast(q), terms.Load(p));
            result[i, 0] = sum;
        }
    }
}

internal static class LinearCombination
{
    /// <inheritdoc cref="LinearCombinationKernel"/>
    public static Chain AddColumns(this Chain chain, double beta, Matrices x, Matrices a, Matrices coefficients, Matrices y)
    {
        Chain.RequireShape(x, a.Rows, 1);
        Chain.RequireShape(y, a.Rows, 1);
        Chain.RequireShape(coefficients, 1, a.Columns);
        return chain.Add(new LinearCombinationKernel(a, coefficients, x, y, beta), a, x, y);
    }
}
