namespace WannierGpu.Localisation;

/// <summary>
/// Σₙ Σ_b w (1 − |⟨d⟩|²), where ⟨⟩ is the mean over k. It has no logarithm, so a vortex can pass through a link and vanish. On a fine
/// grid it agrees with <see cref="MarzariVanderbiltSpread"/>.
/// </summary>
internal sealed class SmoothSpread(DiagonalOverlaps d) : IFunctional
{
    public double Noise => d.Bands.Neighbours.Rounding(d.Size);

    public Evaluation Evaluate()
    {
        double total = 0;
        for (var n = 0; n < d.Means.Length; n++)
            total += 2 * d.Bands.Neighbours.Weights[n % d.Pairs] * (1 - (d.Means[n] * Complex.Conjugate(d.Means[n])).Real);
        return new Evaluation(total, d.EstimateCentres());
    }

    public void Gradient(Batch gradient)
    {
        var slopes = new Complex[d.Means.Length];
        for (var n = 0; n < slopes.Length; n++)
            slopes[n] = -2 * Complex.Conjugate(d.Means[n]);
        using var table = d.Bands.Executor.NewTable(d.Pairs, d.Size, slopes);
        d.Bands.Chain().Gather(table, GridMap.Constant(0), d.Terms).Run();
        d.PullBack(gradient);
    }
}
