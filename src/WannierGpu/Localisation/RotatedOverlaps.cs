using WannierGpu.Symmetry;

namespace WannierGpu.Localisation;

/// <summary>The overlaps in a unitary gauge. With <paramref name="real"/>, the gradient keeps a real gauge real.</summary>
internal sealed class RotatedOverlaps(ResidentOverlaps bands, bool real) : DiagonalOverlaps(bands, bands.Size)
{
    public ResidentOverlaps Rotated { get; } = new(bands.Executor, bands.Neighbours, bands.Layout, bands.Size);

    /// <summary>The symmetry that the gauge has and is to keep, if any.</summary>
    public ResidentSymmetry? Symmetry { get; init; }

    public override ISpace OpenSpace() => new GaugeSpace(this);

    protected override void PullBack(Batch gradient)
    {
        var weights = new double[Pairs];
        for (var b = 0; b < Pairs; b++)
            weights[b] = Bands.Neighbours.Weights[b] / Bands.Grid.Count;
        Bands.Chain().Gradient(Rotated.Fields, Terms, Bands.Back, weights, real, gradient).Run();
        Symmetry?.SymmetriseTangent(gradient);
    }

    /// <summary>The spread of all the functions of a gauge, in its parts.</summary>
    public Spread Measure(Batch gauge)
    {
        Visit(gauge);
        var spread = NewSpread();
        var (centres, total) = (spread.Evaluate().Centres, 0.0);
        foreach (var own in spread.Spreads)
            total += own;
        var chain = Bands.Chain();
        for (var b = 0; b < Pairs; b++)
            chain.ColumnNorms(Rotated.Fields[b], Terms.View.Row(b));
        chain.Run();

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

    public override void Dispose()
    {
        Rotated.Dispose();
        base.Dispose();
    }

    protected override void Compute(Batch point)
    {
        var chain = Bands.Chain().Rotate(point, Bands.Fields, Bands.Forward, Rotated.Fields);
        for (var b = 0; b < Pairs; b++)
            chain.Copy(Rotated.Fields[b].View.Diagonal, Values.View.Row(b));
        chain.Run();
    }
}
