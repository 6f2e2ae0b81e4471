namespace WannierGpu.Kernels;

/// <summary>
/// p(c)_b = e(b, i)* e(b, j), where the batch of pairs gives each c its i and j as real and imaginary part, and e is a table.
/// </summary>
internal readonly struct PairPhasesKernel(Matrices pairs, Matrices e, Matrices p) : IKernel
{
    public Extent Extent => new(1, p.Columns, 24);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var result = work.Open(p);
        var pair = work.Open(pairs)[0, 0];
        var first = work.Memory.Locate(T.AddProduct(e.Address, pair.Re, e.ColumnStride));
        var second = work.Memory.Locate(T.AddProduct(e.Address, pair.Im, e.ColumnStride));
        for (var b = work.FirstColumn; b < work.EndColumn; b++)
            result[0, b] = work.Gather(first, b * e.RowStride, e.Imaginary).Conjugate * work.Gather(second, b * e.RowStride, e.Imaginary);
    }
}

/// <summary>y(c)_R = x(c)_R / (constant − Σ_b Re(p(c)_b f(R, b))), for columns x and y, a row p and a table f. y may be x.</summary>
internal readonly struct CosineFilterKernel(Matrices x, Matrices p, Matrices f, double constant, Matrices y) : IKernel
{
    public Extent Extent => new(1, x.Rows, 30 + 4 * p.Columns);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> spectrum = work.Open(x), phases = work.Open(p), table = work.OpenTable(f), result = work.Open(y);
        for (var r = work.FirstColumn; r < work.EndColumn; r++)
        {
            T denominator = constant;
            for (var b = 0; b < p.Columns; b++)
                denominator = new ComplexLane<T>(denominator, 0.0).Minus(phases[0, b], table.Shared(r, b)).Re;
            result[r, 0] = 1.0 / denominator * spectrum[r, 0];
        }
    }
}

internal static class CosineFilter
{
    /// <summary>y(c)_R = x(c)_R / (constant − Σ_b Re(e(b, i)* e(b, j) f(R, b))), where (i, j) is the pair of c.</summary>
    public static Chain Filter(this Chain chain, Matrices x, Matrices pairs, Matrices e, Matrices f, double constant, Matrices y)
    {
        Chain.RequireShape(f, x.Rows, e.Rows);
        Chain.RequireShape(y, x.Rows, 1);
        var p = chain.Scratch(1, e.Rows);
        return chain.Add(new PairPhasesKernel(pairs, e, p), pairs).Add(new CosineFilterKernel(x, p, f, constant, y), x, y);
    }
}
