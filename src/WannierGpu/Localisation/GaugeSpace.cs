namespace WannierGpu.Localisation;

/// <summary>Unitary matrices U(k), which move as U exp W for a <see cref="Tangent"/> W.</summary>
internal sealed class GaugeSpace(RotatedOverlaps overlaps) : ISpace
{
    private readonly Preconditioner _preconditioner = new(overlaps.Bands, overlaps.Size, room: overlaps.Terms);

    public int Dimension => Tangent.Length(overlaps.Size);

    public void Visit(Batch point) => overlaps.Visit(point);

    public void Adapt(Evaluation at) => _preconditioner.Adapt(at.Centres, at.Value);

    public void Precondition(Matrices gradient)
    {
        _preconditioner.Apply(gradient);
        overlaps.Symmetry?.SymmetriseTangent(gradient);
    }

    public double Weigh(Matrices gradient) => _preconditioner.Weigh(gradient);

    public void Advance(Batch point, Matrices tangent, double step, double norm, Batch target) =>
        overlaps.Bands.Chain().Advance(point, tangent, step, norm, target).Run();

    public void Dispose() => _preconditioner.Dispose();
}
