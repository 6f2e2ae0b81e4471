namespace WannierGpu.Topology;

/// <summary>An overlap matrix that nearly loses rank: the states at its two ends do not span the same space.</summary>
internal sealed record WeakLink(int Point, Int3 Step, double SingularValue);

/// <summary>
/// The unitary steps of parallel transport from each k to its next along each sampled axis: the polar factors of the overlaps.
/// Where the stencil has no step along an axis, the link is composed from the steps that it has.
/// </summary>
internal sealed class Links : IDisposable
{
    /// <summary>Newton–Schulz takes no more steps than this unless a singular value is below a half, which is far from weak.</summary>
    private const int UnremarkableSteps = 7;

    private readonly Batch?[] _links = new Batch?[3];
    private readonly List<Suspect> _suspects = [];

    public Links(ResidentOverlaps overlaps)
    {
        Overlaps = overlaps;
        foreach (var axis in overlaps.Grid.SampledAxes())
            _links[axis] = Compose(StencilRoute.Find(overlaps.Neighbours, axis));
    }

    public ResidentOverlaps Overlaps { get; }

    /// <summary>The link with the smallest singular value, or null if none is remarkably small.</summary>
    public WeakLink? Weakest()
    {
        WeakLink? weakest = null;
        foreach (var (point, neighbour, isSingular) in _suspects)
        {
            var value = isSingular ? 0 : SingularValues.Of(Overlaps.Executor, Overlaps.Fields[neighbour], point)[^1];
            if (weakest is null || value < weakest.SingularValue)
                weakest = new WeakLink(point, Overlaps.Neighbours.Steps[neighbour], value);
        }

        return weakest;
    }

    public Batch this[int axis] => _links[axis] ?? throw new ArgumentOutOfRangeException(nameof(axis), "The axis is not sampled.");

    /// <summary>
    /// The running products L(0), L(0) L(1), … along the last axis of the part of the grid that <paramref name="lines"/> picks out.
    /// The last on each line is its Wilson loop.
    /// </summary>
    public Batch Transport(int axis, GridMap lines, int count)
    {
        var executor = Overlaps.Executor;
        var products = executor.Gather(this[axis], lines, executor.LayoutFor(count, Overlaps.Size));
        executor.MultiplyAlongLines(products, Overlaps.Grid.Size[axis]);
        return products;
    }

    public void Dispose()
    {
        foreach (var link in _links)
            link?.Dispose();
    }

    private Batch Compose(RouteStep[] route)
    {
        var link = Polar(route[0]);
        var reached = route[0].Step;
        foreach (var leg in route.AsSpan(1))
        {
            using var next = Polar(leg);
            var chain = Overlaps.Chain();
            var product = chain.Scratch(Overlaps.Size, Overlaps.Size);
            chain.Multiply(link, chain.Gathered(next, Overlaps.Grid.Map(reached)), product).Copy(product, link).Run();
            reached += leg.Step;
        }

        return link;
    }

    private Batch Polar(RouteStep leg)
    {
        var (overlap, polar) = (Overlaps.Fields[leg.Neighbour], Overlaps.NewField(Overlaps.Size, Overlaps.Size));
        var chain = Overlaps.Chain();
        (leg.Reversed ? chain.GatherAdjoint(overlap, Overlaps.Back[leg.Neighbour], polar) : chain.Copy(overlap, polar)).Run();

        var outcome = Overlaps.Executor.Orthonormalise(polar);
        if (outcome.Steps > UnremarkableSteps)
        {
            var point = leg.Reversed ? Overlaps.Grid.Neighbour(outcome.Slowest, leg.Step) : outcome.Slowest;
            _suspects.Add(new Suspect(point, leg.Neighbour, !outcome.Converged));
        }

        return polar;
    }

    private sealed record Suspect(int Point, int Neighbour, bool IsSingular);
}
