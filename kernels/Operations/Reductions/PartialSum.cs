namespace WannierGpu.Kernels;

/// <summary>Tile g of the result is the sum of the tiles [g span, (g + 1) span) of A, lane by lane.</summary>
internal readonly struct PartialSumKernel(Matrices a, Matrices sums, long span) : IKernel
{
    public Extent Extent => new(a.Rows, a.Columns, 8 * span);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var result = work.Open(sums);
        long first = work.Tile * span, end = Math.Min(first + span, (a.Count - 1) / a.Interleave + 1);
        long step = a.ColumnStride, resultStep = sums.ColumnStride, length = (work.EndColumn - work.FirstColumn) * step;
        T count = a.Count;
        for (var tile = first; tile < end; tile++)
        {
            var terms = work.Open(a, tile);
            var index = work.IndexIn(tile);
            for (var i = work.FirstRow; i < work.EndRow; i++)
            {
                long p = terms.At(i, work.FirstColumn), q = result.At(i, work.FirstColumn);
                for (var last = p + length; p < last; p += step, q += resultStep)
                {
                    var sum = ComplexLane<T>.IfLess(index, count, terms.Load(p), ComplexLane<T>.Zero);
                    if (tile > first)
                        sum += result.Load(q);
                    result.Store(q, sum);
                }
            }
        }
    }
}
