using WannierGpu.Symmetry;

namespace WannierGpu.Localisation;

/// <summary>The overlaps in a unitary gauge. With <paramref name="real"/>, the gradient keeps a real gauge real.</summary>
internal sealed class RotatedOverlaps(ResidentOverlaps bands, bool real) : DiagonalOverlaps(bands, bands.Size)
{
    private readonly IRotation _rotation = bands.Size == RotationOfFourKernel.Size ? new RotationOfFour(bands) : new StoredRotation(bands);

    /// <summary>The symmetry that the gauge has and is to keep, if any.</summary>
    public ResidentSymmetry? Symmetry { get; init; }

    public override ISpace OpenSpace() => new GaugeSpace(this);

    /// <summary>Σₖ of the overlaps for each b, column by column.</summary>
    public Complex[][] Sums()
    {
        var sums = new Complex[Pairs][];
        _rotation.ForEach((b, rotated) => sums[b] = Bands.Executor.Sum(rotated));
        return sums;
    }

    /// <summary>The spread of all the functions of a gauge, in its parts.</summary>
    public Spread Measure(Batch gauge)
    {
        Visit(gauge);
        var spread = NewSpread();
        var (centres, total) = (spread.Evaluate().Centres, 0.0);
        foreach (var own in spread.Spreads)
            total += own;
        _rotation.ForEach((b, rotated) => Bands.Chain().ColumnNorms(rotated, Terms.View.Row(b)).Run());

        double invariant = 0, offDiagonal = 0;
        var norms = Bands.Executor.Sum(Terms);
        for (var n = 0; n < norms.Length; n++)
        {
            var (weight, mean) = (2 * Bands.Neighbours.Weights[n % Pairs], norms[n] / Bands.Grid.Count);
            invariant += weight * (1 - mean.Real - mean.Imaginary);
            offDiagonal += weight * mean.Real;
        }

        return new Spread(invariant, total - invariant - offDiagonal, offDiagonal, centres, spread.Spreads);
    }

    public Overlaps Download()
    {
        var fields = new MatrixField[Pairs];
        _rotation.ForEach((b, rotated) => fields[b] = rotated.ToField());
        return new Overlaps(Bands.Neighbours, fields);
    }

    public override void Dispose()
    {
        _rotation.Dispose();
        base.Dispose();
    }

    protected override void PullBack(Batch gradient)
    {
        _rotation.PullBack(Terms, real, gradient);
        Symmetry?.SymmetriseTangent(gradient);
    }

    protected override void Compute(Batch point) => _rotation.Visit(point, Values);
}
