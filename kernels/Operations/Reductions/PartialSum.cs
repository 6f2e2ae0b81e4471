namespace WannierGpu.Kernels;

/// <summary>
/// Tile g of the result is the sum of the tiles [g span, (g + 1) span) of A, lane by lane. With weights, an m×1 column, the terms are
/// Re(Aᵢⱼ* weightᵢ).
/// </summary>
internal readonly struct PartialSumKernel(Matrices a, Matrices weights, Matrices sums, long span) : IKernel
{
    /// <summary>Tiles summed in a register before the next element is taken: few enough to stay in the cache meanwhile.</summary>
    private const int Stretch = 8;

    public Extent Extent => new(a.Rows, a.Columns, 8 * span);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var result = work.Open(sums);
        long first = work.Tile * span, end = Math.Min(first + span, (a.Count - 1) / a.Interleave + 1);
        long step = a.TileStride, weightStep = weights.TileStride;
        T count = a.Count, width = a.Interleave;
        for (var tile = first; tile < end; tile += Stretch)
        {
            Tile<T, TMemory> terms = work.Open(a, tile), factors = work.Open(weights, tile);
            var length = Math.Min(Stretch, end - tile) * step;
            for (var i = work.FirstRow; i < work.EndRow; i++)
            {
                for (var j = work.FirstColumn; j < work.EndColumn; j++)
                {
                    var sum = ComplexLane<T>.Zero;
                    var index = work.IndexIn(tile);
                    for (long p = terms.At(i, j), q = factors.At(i, 0), last = p + length; p < last; p += step, q += weightStep)
                    {
                        var term = terms.Load(p);
                        if (weights.Rows > 0)
                            term = new ComplexLane<T>(ComplexLane<T>.Zero.PlusConjugate(term, factors.Load(q)).Re, 0.0);
                        sum += ComplexLane<T>.IfLess(index, count, term, ComplexLane<T>.Zero);
                        index += width;
                    }

                    if (tile > first)
                        sum += result[i, j];
                    result[i, j] = sum;
                }
            }
        }
    }
}
