namespace WannierGpu.Kernels;

/// <summary>
/// Element (r, j) of tile g of the result is Σ Re(Aᵢⱼ* xᵢ), over the r-th stretch of rows i and the tiles [g span, (g + 1) span), lane by
/// lane. x is a column.
/// </summary>
internal readonly struct PartialInnerProductKernel(Matrices a, Matrices x, Matrices sums, long span) : IKernel
{
    /// <summary>The rows of one item: enough to outweigh its own costs, and few enough that one long column gives many items.</summary>
    public const int Stretch = 32;

    public Extent Extent => new(sums.Rows, a.Columns, 8 * span * Math.Min(Stretch, a.Rows));

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var result = work.Open(sums);
        long first = work.Tile * span, end = Math.Min(first + span, (a.Count - 1) / a.Interleave + 1);
        long step = a.RowStride, factorStep = x.RowStride;
        for (var tile = first; tile < end; tile++)
        {
            Tile<T, TMemory> terms = work.Open(a, tile), factors = work.Open(x, tile);
            var index = work.IndexIn(tile);
            for (var j = work.FirstColumn; j < work.EndColumn; j++)
            {
                for (var r = work.FirstRow; r < work.EndRow; r++)
                {
                    T real = 0.0, imaginary = 0.0;
                    var last = terms.At(Math.Min((r + 1) * Stretch, a.Rows), j);
                    for (long p = terms.At(r * Stretch, j), q = factors.At(r * Stretch, 0); p < last; p += step, q += factorStep)
                    {
                        ComplexLane<T> term = terms.Load(p), factor = factors.Load(q);
                        real = T.AddProduct(real, term.Re, factor.Re);
                        imaginary = T.AddProduct(imaginary, term.Im, factor.Im);
                    }

                    var sum = T.IfLess(index, a.Count, real + imaginary, 0.0);
                    if (tile > first)
                        sum += result[r, j].Re;
                    result[r, j] = new ComplexLane<T>(sum, 0.0);
                }
            }
        }
    }
}
