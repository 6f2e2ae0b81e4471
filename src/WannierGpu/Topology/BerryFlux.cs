namespace WannierGpu.Topology;

/// <summary>
/// The phase that det of the links gains around each plaquette of the grid, in (−π, π]. Since a link is about exp(−iA·dk), this is minus
/// the flux of the Berry curvature. Summed over a strip, it is the step in the phase of the obstruction's determinant, and it is
/// unambiguous long before that step is.
/// </summary>
internal sealed class BerryFlux
{
    private readonly double[]?[] _phases = new double[3][];

    public BerryFlux(Links links)
    {
        Grid = links.Overlaps.Grid;
        foreach (var axis in Grid.SampledAxes())
            _phases[axis] = links.Overlaps.Executor.DeterminantPhases(links[axis]);
    }

    public KGrid Grid { get; }

    /// <summary>An angle, brought into [−π, π].</summary>
    public static double Wrap(double angle) => angle - Math.Tau * Math.Round(angle / Math.Tau);

    /// <summary>The index of the next point along an axis.</summary>
    public int Next(int k, int axis)
    {
        var (stride, size) = (Grid.Stride(axis), Grid.Size[axis]);
        return k / stride % size == size - 1 ? k - (size - 1) * stride : k + stride;
    }

    /// <summary>Around the plaquette at k: along <paramref name="first"/>, then <paramref name="second"/>, and back.</summary>
    public double Through(int k, int first, int second) => _phases[first] is { } along && _phases[second] is { } across
        ? Wrap(along[k] + across[Next(k, first)] - along[Next(k, second)] - across[k])
        : 0;

    /// <summary>
    /// The change in the phase of det W, the Wilson loop along <paramref name="loop"/>, from k to its next along <paramref name="axis"/>.
    /// </summary>
    public double ThroughStrip(int k, int axis, int loop)
    {
        double sum = 0;
        for (var n = 0; n < Grid.Size[loop]; n++, k = Next(k, loop))
            sum += Through(k, axis, loop);
        return sum;
    }

    /// <summary>The phase of det W for the loop along a sampled axis from the first point.</summary>
    public double AlongLine(int axis)
    {
        double sum = 0;
        for (var n = 0; n < Grid.Size[axis]; n++)
            sum += _phases[axis]![n * Grid.Stride(axis)];
        return sum;
    }

    /// <summary>The curvature over the first plane across which some Chern numbers are largest.</summary>
    public LeftBand OfPlane(Int3 chern)
    {
        var normal = Enumerable.Range(0, 3).MaxBy(axis => Math.Abs(chern[axis]));
        var (first, second) = ((normal + 1) % 3, (normal + 2) % 3);
        var curvature = new double[Grid.Size[first], Grid.Size[second]];
        for (var i = 0; i < Grid.Size[first]; i++)
        {
            for (var j = 0; j < Grid.Size[second]; j++)
                curvature[i, j] = -Through(i * Grid.Stride(first) + j * Grid.Stride(second), first, second) * curvature.Length / Math.Tau;
        }

        return new LeftBand(normal, curvature);
    }
}
