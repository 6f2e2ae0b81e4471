using System.Numerics;
using WannierGpu.Bloch;
using WannierGpu.Kernels;

namespace WannierGpu.Localisation;

/// <summary>Two finite-difference forms of the spread, in terms of the diagonal overlaps d(k, b). They agree on a fine grid.</summary>
internal enum SpreadForm
{
    /// <summary>
    /// Σₙ Σ_b w (1 − |⟨d⟩|²), where ⟨⟩ is the mean over k. It has no logarithm, so a vortex can pass through a link and vanish.
    /// </summary>
    Smooth,

    /// <summary>
    /// Σₙ Σ_b w ⟨1 − |d|² + (arg d + b·rₙ)²⟩, with each argument taken about −b·rₙ, so that it does not depend on the origin.
    /// </summary>
    MarzariVanderbilt,
}

/// <summary>The spread of a gauge, and its gradient. Everything but <see cref="Evaluate"/> refers to the gauge last evaluated.</summary>
internal sealed class SpreadFunctional : IDisposable
{
    private readonly ResidentOverlaps _overlaps;
    private readonly CentreFit _fit;
    private readonly bool _real;

    /// <summary>Row b holds d(k, b). This copy is far quicker to pass over than the diagonals of the overlaps.</summary>
    private readonly Batch _diagonals;

    /// <summary>Row b holds the terms of each function's spread, and then their slopes.</summary>
    private readonly Batch _terms;

    /// <summary>⟨d⟩, and b·(rₙ − its estimate), at [n × neighbours + b].</summary>
    private readonly Complex[] _means, _offsets;
    private readonly double[] _spreads;

    /// <param name="overlaps">Between the states that the gauge mixes.</param>
    /// <param name="real">Whether the gradient keeps a real gauge real.</param>
    public SpreadFunctional(ResidentOverlaps overlaps, bool real)
    {
        (_overlaps, _real, _fit) = (overlaps, real, new CentreFit(overlaps.Neighbours));
        Rotated = new ResidentOverlaps(overlaps.Executor, overlaps.Neighbours, overlaps.Layout, overlaps.Size);
        (_diagonals, _terms) = (overlaps.NewField(Pairs, Size), overlaps.NewField(Pairs, Size));
        (_means, _offsets) = (new Complex[Pairs * Size], new Complex[Pairs * Size]);
        (Centres, _spreads) = (new Vec3[Size], new double[Size]);
    }

    public ResidentOverlaps Rotated { get; }

    /// <summary>The centres, each modulo the grid's supercell.</summary>
    public Vec3[] Centres { get; }

    public SpreadForm Form { get; private set; }

    /// <summary>The spread in that form.</summary>
    public double Value { get; private set; }

    public int Evaluations { get; private set; }

    private Executor Executor => _overlaps.Executor;

    private Neighbours Neighbours => _overlaps.Neighbours;

    private int Pairs => Neighbours.Count;

    private int Size => _overlaps.Size;

    public double Evaluate(Batch gauge, SpreadForm form)
    {
        Evaluations++;
        Rotate(gauge);
        return Reevaluate(form);
    }

    /// <summary>Brings the overlaps into a gauge, which is the costly part of an evaluation.</summary>
    public void Rotate(Batch gauge)
    {
        var chain = _overlaps.Chain().Rotate(gauge, _overlaps.Fields, _overlaps.Forward, Rotated.Fields);
        for (var b = 0; b < Pairs; b++)
            chain.Copy(Rotated.Fields[b].View.Diagonal, _diagonals.View.Row(b));
        chain.Run();

        var sums = Executor.Sum(_diagonals);
        for (var n = 0; n < sums.Length; n++)
            _means[n] = sums[n] / _overlaps.Grid.Count;
    }

    /// <summary>The value of either form at the same gauge, without rotating the overlaps again.</summary>
    public double Reevaluate(SpreadForm form)
    {
        Form = form;
        for (var n = 0; n < Size; n++)
            Centres[n] = _fit.Estimate(_means.AsSpan(n * Pairs, Pairs));
        return Value = form == SpreadForm.Smooth ? FromMeans() : AboutCentres();
    }

    /// <summary>The gradient with respect to W(k) in U ← U exp W, as a <see cref="Tangent"/>. Call it once for an evaluation.</summary>
    public void Gradient(Batch gradient)
    {
        var values = _offsets;
        if (Form == SpreadForm.Smooth)
        {
            values = new Complex[_means.Length];
            for (var n = 0; n < values.Length; n++)
                values[n] = -2 * Complex.Conjugate(_means[n]);
        }

        using var table = Executor.NewTable(Pairs, Size, values);
        var chain = _overlaps.Chain();
        if (Form == SpreadForm.Smooth)
            chain.Gather(table, GridMap.Constant(0), _terms).Run();
        else
            chain.DifferentiateSpread(_diagonals, table, _terms).Run();

        var weights = new double[Pairs];
        for (var b = 0; b < Pairs; b++)
            weights[b] = Neighbours.Weights[b] / _overlaps.Grid.Count;
        _overlaps.Chain().Gradient(Rotated.Fields, _terms, _overlaps.Back, weights, _real, gradient).Run();
    }

    /// <summary>The Marzari–Vanderbilt spread in its parts.</summary>
    public Spread Measure()
    {
        var total = Reevaluate(SpreadForm.MarzariVanderbilt);
        var chain = _overlaps.Chain();
        for (var b = 0; b < Pairs; b++)
            chain.ColumnNorms(Rotated.Fields[b], _terms.View.Row(b));
        chain.Run();

        double invariant = 0, offDiagonal = 0;
        var norms = Executor.Sum(_terms);
        for (var n = 0; n < norms.Length; n++)
        {
            var (weight, mean) = (2 * Neighbours.Weights[n % Pairs], norms[n] / _overlaps.Grid.Count);
            invariant += weight * (1 - mean.Real - mean.Imaginary);
            offDiagonal += weight * mean.Real;
        }

        return new Spread(invariant, total - invariant - offDiagonal, offDiagonal, (Vec3[])Centres.Clone(), (double[])_spreads.Clone());
    }

    /// <summary>
    /// The smallest Re(d exp(ib·r)) of any function, step and k-point, with that point. It is near 1 for a smooth gauge on a fine grid,
    /// while a vortex or a tear brings it near zero or below. It leaves the functional in the Marzari–Vanderbilt form.
    /// </summary>
    public (double Overlap, int Point) WeakestOverlap()
    {
        Reevaluate(SpreadForm.MarzariVanderbilt);
        var angles = new Complex[_means.Length];
        for (var n = 0; n < angles.Length; n++)
            angles[n] = Neighbours.Vectors[n % Pairs].Dot(Centres[n / Pairs]);

        using var table = Executor.NewTable(Pairs, Size, angles);
        var chain = _overlaps.Chain();
        var repeated = chain.Repeated(table);
        for (var b = 0; b < Pairs; b++)
            chain.RotateColumns(_diagonals.View.Row(b), repeated.Row(b), GridMap.Constant(1), _terms.View.Row(b));
        chain.Run();

        var weakest = new Complex(double.PositiveInfinity, 0);
        foreach (var minimum in Executor.Minimum(_terms))
            weakest = minimum.Real < weakest.Real ? minimum : weakest;
        return (weakest.Real, (int)weakest.Imaginary);
    }

    public void Dispose()
    {
        Rotated.Dispose();
        _diagonals.Dispose();
        _terms.Dispose();
    }

    private double FromMeans()
    {
        double total = 0;
        for (var n = 0; n < _means.Length; n++)
            total += 2 * Neighbours.Weights[n % Pairs] * (1 - (_means[n] * Complex.Conjugate(_means[n])).Real);
        return total;
    }

    /// <summary>
    /// Takes the phases about the estimated centres, where they are small and lose no digits, and corrects the centres by their means.
    /// </summary>
    private double AboutCentres()
    {
        using var table = Executor.NewTable(Pairs, Size, Neighbours.Phases(Centres));
        _overlaps.Chain().MeasureSpread(_diagonals, table, _terms).Run();

        var (sums, phases, count) = (Executor.Sum(_terms), new double[Pairs], _overlaps.Grid.Count);
        double total = 0;
        for (var n = 0; n < Size; n++)
        {
            for (var b = 0; b < Pairs; b++)
                phases[b] = sums[n * Pairs + b].Real / count;

            var correction = _fit.Correction(phases);
            (Centres[n], _spreads[n]) = (Centres[n] + correction, 0);
            for (var b = 0; b < Pairs; b++)
            {
                var offset = Neighbours.Vectors[b].Dot(correction);
                _offsets[n * Pairs + b] = offset;
                _spreads[n] += 2 * Neighbours.Weights[b] * (sums[n * Pairs + b].Imaginary / count + offset * (2 * phases[b] + offset));
            }

            total += _spreads[n];
        }

        return total;
    }
}
