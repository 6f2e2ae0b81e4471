namespace WannierGpu.Localisation;

internal static class Regularity
{
    /// <summary>
    /// ‖∇ₖu‖ in Å at each k, from the overlaps in a gauge: its square is Σ_b w ‖u(k + b) − u(k)‖² = Σ_b 2w (N − Re tr M).
    /// </summary>
    public static double[] Of(DiagonalOverlaps d)
    {
        var bands = d.Bands;
        using var traces = bands.NewField(1, 1);
        var (chain, constant) = (bands.Chain(), 0.0);
        Matrices sum = chain.Scratch(1, d.Size), arriving = chain.Scratch(1, d.Size);
        chain.Fill(sum, 0);
        for (var b = 0; b < d.Pairs; b++)
        {
            var (leaving, weight) = (d.Values.View.Row(b), bands.Neighbours.Weights[b]);
            chain.Gather(leaving, bands.Back[b], arriving).Combine(1, sum, weight, leaving, sum).Combine(1, sum, weight, arriving, sum);
            constant += 2 * weight * d.Size;
        }

        using var ones = bands.Executor.NewRows(Layout.Single, [.. Enumerable.Repeat(1.0, d.Size)]);
        chain.Multiply(sum, chain.Repeated(ones).Transposed, traces).Run();
        return bands.Executor.Download(traces, trace => Math.Sqrt(Math.Max(0, 2 * (constant - trace.Real))));
    }
}
