namespace WannierGpu.Localisation;

/// <summary>
/// Stengel and Spaldin's Σₙ Σ_b w (1 − |⟨d⟩|²), where ⟨⟩ is the mean over k. It has no logarithm, so a vortex can pass through a link
/// and vanish. On a fine grid it agrees with <see cref="MarzariVanderbiltSpread"/>.
/// </summary>
internal sealed class SmoothSpread(DiagonalOverlaps d) : ISpread
{
    public double Noise => d.Bands.Neighbours.Rounding(d.Size);

    /// <summary>Each function's part of the last value.</summary>
    public double[] Spreads { get; } = new double[d.Size];

    public Evaluation Evaluate()
    {
        var (centres, phases, total) = (d.EstimateCentres(), new double[d.Pairs], 0.0);
        for (var n = 0; n < d.Size; n++)
        {
            Spreads[n] = 0;
            for (var b = 0; b < d.Pairs; b++)
            {
                var mean = d.Means[n * d.Pairs + b];
                Spreads[n] += 2 * d.Bands.Neighbours.Weights[b] * (1 - (mean * Complex.Conjugate(mean)).Real);
                phases[b] = Math.IEEERemainder(mean.Phase + d.Bands.Neighbours.Vectors[b].Dot(centres[n]), Math.Tau);
            }

            (centres[n], total) = (centres[n] + d.Fit.Correction(phases), total + (n < d.Counted ? Spreads[n] : 0));
        }

        return new Evaluation(total, centres);
    }

    public void Gradient(Batch gradient)
    {
        var slopes = new Complex[d.Means.Length];
        for (var n = 0; n < slopes.Length; n++)
            slopes[n] = -2 * Complex.Conjugate(d.Means[n]);
        using var table = d.Bands.Executor.NewTable(d.Pairs, d.Size, slopes);
        d.Bands.Chain().Gather(table, GridMap.Constant(0), d.Terms).Run();
        d.Differentiate(gradient);
    }
}
