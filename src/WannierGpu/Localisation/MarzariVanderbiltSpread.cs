namespace WannierGpu.Localisation;

/// <summary>
/// Σₙ Σ_b w ⟨1 − |d|² + (arg d + b·rₙ)²⟩, with each argument taken about −b·rₙ, so that it does not depend on the origin.
/// An <see cref="Objective"/> may count only the first functions, and add λ |rₙ − r₀|² for each.
/// </summary>
internal sealed class MarzariVanderbiltSpread(DiagonalOverlaps d) : ISpread
{
    /// <summary>
    /// A Re(d exp(ib·r)) below this is a vortex or a tear. It is near 1 for a smooth gauge on a fine grid, and 0.5 and more on the
    /// coarsest grids in use.
    /// </summary>
    private const double Torn = 0.1;

    private readonly Neighbours _neighbours = d.Bands.Neighbours;

    /// <summary>b·(rₙ − its estimate), at [n × pairs + b].</summary>
    private readonly Complex[] _offsets = new Complex[d.Pairs * d.Size];

    public double Noise => _neighbours.Rounding(d.Size);

    /// <summary>Each function's part of the last value.</summary>
    public double[] Spreads { get; } = new double[d.Size];

    /// <summary>
    /// Takes the phases about the estimated centres, where they are small and lose no digits, and corrects the centres by their means.
    /// </summary>
    public Evaluation Evaluate()
    {
        var (centres, pairs, count) = (d.EstimateCentres(), d.Pairs, d.Bands.Grid.Count);
        using var table = d.Bands.Executor.NewTable(pairs, d.Size, _neighbours.Phases(centres));
        d.Bands.Chain().MeasureSpread(d.Values, table, d.Terms).Run();

        var (sums, phases, total) = (d.Bands.Executor.Sum(d.Terms), new double[pairs], 0.0);
        for (var n = 0; n < d.Size; n++)
        {
            for (var b = 0; b < pairs; b++)
                phases[b] = sums[n * pairs + b].Real / count;

            var correction = d.Fit.Correction(phases);
            (centres[n], Spreads[n]) = (centres[n] + correction, 0);
            for (var b = 0; b < pairs; b++)
            {
                var offset = _neighbours.Vectors[b].Dot(correction);
                _offsets[n * pairs + b] = offset;
                Spreads[n] += 2 * _neighbours.Weights[b] * (sums[n * pairs + b].Imaginary / count + offset * (2 * phases[b] + offset));
            }

            if (n < d.Counted)
                total += Spreads[n] + (d.Objective.Centres.Count > 0 ? Draw(n, centres[n]) : 0);
        }

        return new Evaluation(total, centres);
    }

    public void Gradient(Batch gradient)
    {
        using var table = d.Bands.Executor.NewTable(d.Pairs, d.Size, _offsets);
        d.Bands.Chain().DifferentiateSpread(d.Values, table, d.Terms).Run();
        d.Differentiate(gradient);
    }

    /// <summary>
    /// For functions with these centres: a k-point at which they are not continuous, if there is one; and how many times more overlap is
    /// lost on the weakest link than on the average link of the widest function.
    /// </summary>
    public (int? Tear, double Roughness) Inspect(Vec3[] centres)
    {
        var angles = new Complex[_offsets.Length];
        for (var n = 0; n < angles.Length; n++)
            angles[n] = _neighbours.Vectors[n % d.Pairs].Dot(centres[n / d.Pairs]);

        using var table = d.Bands.Executor.NewTable(d.Pairs, d.Size, angles);
        var chain = d.Bands.Chain();
        var repeated = chain.Repeated(table);
        for (var b = 0; b < d.Pairs; b++)
            chain.RotateColumns(d.Values.View.Row(b), repeated.Row(b), GridMap.Constant(1), d.Terms.View.Row(b));
        chain.Run();

        var weakest = new Complex(double.PositiveInfinity, 0);
        var (minima, usual) = (d.Bands.Executor.Minimum(d.Terms), double.Epsilon);
        for (var n = 0; n < d.Counted * d.Pairs; n++)
        {
            if (!_neighbours.IsMultiple(n % d.Pairs))
                (weakest, usual) = (minima[n].Real < weakest.Real ? minima[n] : weakest, Math.Max(usual, 1 - d.Means[n].Magnitude));
        }

        return (weakest.Real < Torn ? (int)weakest.Imaginary : null, (1 - weakest.Real) / usual);
    }

    /// <summary>The term λ |r − r₀|². Since r = −Σ w b ⟨φ⟩, its slope in each phase is that of an offset of −λ b·(r − r₀).</summary>
    private double Draw(int n, Vec3 centre)
    {
        var (lambda, away) = (d.Objective.Stiffness, d.Nearest(centre - d.Objective.Centres[n]));
        for (var b = 0; b < d.Pairs; b++)
            _offsets[n * d.Pairs + b] -= lambda * _neighbours.Vectors[b].Dot(away);
        return lambda * away.Dot(away);
    }
}
