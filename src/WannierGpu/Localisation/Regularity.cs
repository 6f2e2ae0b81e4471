namespace WannierGpu.Localisation;

internal static class Regularity
{
    /// <summary>
    /// ‖∇ₖu‖ in Å at each k, from the overlaps in a gauge: its square is Σ_b w ‖u(k + b) − u(k)‖² = Σ_b 2w (N − Re tr M).
    /// </summary>
    public static double[] Of(ResidentOverlaps rotated)
    {
        using var traces = rotated.NewField(1, 1);
        var (chain, constant) = (rotated.Chain(), 0.0);
        Matrices sum = chain.Scratch(1, rotated.Size), arriving = chain.Scratch(1, rotated.Size);
        chain.Fill(sum, 0);
        for (var b = 0; b < rotated.Fields.Length; b++)
        {
            var (leaving, weight) = (rotated.Fields[b].View.Diagonal, rotated.Neighbours.Weights[b]);
            chain.Gather(leaving, rotated.Back[b], arriving).Combine(1, sum, weight, leaving, sum).Combine(1, sum, weight, arriving, sum);
            constant += 2 * weight * rotated.Size;
        }

        using var ones = rotated.Executor.NewRows(Layout.Single, [.. Enumerable.Repeat(1.0, rotated.Size)]);
        chain.Multiply(sum, chain.Repeated(ones).Transposed, traces).Run();
        return Array.ConvertAll(traces.Download(), trace => Math.Sqrt(Math.Max(0, 2 * (constant - trace.Real))));
    }
}
