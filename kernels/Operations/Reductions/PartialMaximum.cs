namespace WannierGpu.Kernels;

/// <summary>
/// Tile g of the result is the largest measure among the tiles [g span, (g + 1) span) of A, lane by lane, with the index of its matrix
/// as the imaginary part. A NaN counts as infinite, so that it cannot hide.
/// </summary>
internal readonly struct PartialMaximumKernel(Matrices a, Matrices maxima, long span, Measure measure, double diagonal) : IKernel
{
    /// <summary>Stands for infinity, which ILGPU cannot write as an OpenCL constant.</summary>
    private const double Huge = 1e300;

    public Extent Extent => new(a.Rows, a.Columns, 10 * span);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var result = work.Open(maxima);
        long first = work.Tile * span, end = Math.Min(first + span, (a.Count - 1) / a.Interleave + 1);
        for (var tile = first; tile < end; tile++)
        {
            var terms = work.Open(a, tile);
            var index = work.IndexIn(tile);
            for (var i = work.FirstRow; i < work.EndRow; i++)
            {
                for (var j = work.FirstColumn; j < work.EndColumn; j++)
                {
                    var z = terms[i, j];
                    var value = z.Re;
                    if (measure == Measure.NegatedReal)
                        value = -value;
                    if (measure == Measure.SquaredDistance)
                        value = new ComplexLane<T>(i == j ? value - diagonal : value, z.Im).Norm;
                    value = T.IfLess(index, a.Count, LaneMath.Min(value, Huge), -Huge);

                    var candidate = new ComplexLane<T>(value, measure == Measure.Carried ? z.Im : index);
                    if (tile > first)
                    {
                        var best = result[i, j];
                        candidate = ComplexLane<T>.IfLess(best.Re, value, candidate, best);
                    }

                    result[i, j] = candidate;
                }
            }
        }
    }
}

/// <summary>What a maximum is taken of.</summary>
internal enum Measure : long
{
    /// <summary>The real part of an earlier maximum, whose index is kept.</summary>
    Carried,

    /// <summary>−Re z.</summary>
    NegatedReal,

    /// <summary>|z − d δᵢⱼ|², for a given d.</summary>
    SquaredDistance,
}
