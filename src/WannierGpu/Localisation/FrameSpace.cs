namespace WannierGpu.Localisation;

/// <summary>
/// Subspace and gauge together, as <see cref="FrameOverlaps"/> describes them. A turn is preconditioned in real space. A drift out of
/// the subspace loses overlap with every neighbour, whatever its wavelength, and so has one stiffness.
/// </summary>
internal sealed class FrameSpace(FrameOverlaps frames) : ISpace
{
    private readonly Preconditioner _preconditioner = new(frames.Bands, frames.Size);
    private double _compliance;

    public int Dimension => Tangent.Length(frames.Size) + frames.Bands.Size * frames.Size;

    public void Visit(Batch point) => frames.Visit(point);

    /// <summary>A step across a slab leads from a point to itself. It costs about a function's spread, however large its weight.</summary>
    public void Adapt(Evaluation at)
    {
        _preconditioner.Adapt(at.Centres, at.Value);
        var (neighbours, stiffness) = (frames.Bands.Neighbours, 0.0);
        var across = Math.Max(at.Value / frames.Size, Preconditioner.LeastSize(neighbours.Cell));
        for (var b = 0; b < neighbours.Count; b++)
        {
            var weight = Math.Abs(neighbours.Weights[b]);
            stiffness += 4 * (neighbours.Grid.Index(neighbours.Steps[b]) == 0 ? Math.Min(weight, across) : weight);
        }

        _compliance = neighbours.Grid.Count / stiffness;
    }

    public void Precondition(Matrices gradient)
    {
        _preconditioner.Apply(frames.Turn(gradient));
        frames.Bands.Chain().Scale(_compliance, frames.Drift(gradient), frames.Drift(gradient)).Run();
    }

    public double Weigh(Matrices gradient) => _preconditioner.Weigh(frames.Turn(gradient))
        + _compliance * frames.Bands.Executor.InnerProducts(frames.Drift(gradient), frames.Drift(gradient))[0];

    /// <summary>V ← polar(V + sD) exp(sA). The tangent holds steps from earlier points, so its D is constrained again.</summary>
    public void Advance(Batch point, Matrices tangent, double step, double norm, Batch target)
    {
        var (chain, rows, size) = (frames.Bands.Chain(), point.Rows, point.Columns);
        Matrices given = chain.Scratch(rows, size), drift = chain.Scratch(rows, size);
        chain.Copy(frames.Drift(tangent).Folded(size), given);
        frames.Constrain(chain, point, given, chain.Scratch(size, size), drift).Combine(1, point, step, drift, drift)
            .Retract(drift, step * step * norm * norm, given).Advance(given, frames.Turn(tangent), step, norm, target).Run();
    }

    public void Dispose() => _preconditioner.Dispose();
}
