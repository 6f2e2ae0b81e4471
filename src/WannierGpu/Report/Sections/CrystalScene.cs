namespace WannierGpu.Report.Sections;

/// <summary>What is drawn of a crystal, in Cartesian Å.</summary>
internal sealed class CrystalScene
{
    /// <summary>Atoms up to this many times as far as the nearest count as neighbours. In benzene, C–C is 1.28 times C–H.</summary>
    private const double Neighbouring = 1.33;

    /// <summary>No bond is longer, in Å.</summary>
    private const double LongestBond = 3.3;

    public CrystalScene(UnitCell cell, KGrid grid, IReadOnlyList<Atom> atoms, IReadOnlyList<Vec3> centres)
    {
        var images = new AtomImages(cell, atoms);
        var given = atoms.Select((atom, n) => new AtomImage(n, default, atom.Position, 0));
        var neighbours = centres.Select(images.About)
            .SelectMany(near => near.TakeWhile(image => image.Distance <= Neighbouring * near[0].Distance));
        Centres = centres;
        Sites = [.. given.Concat(neighbours).DistinctBy(site => (site.Index, site.Cell))];
        Bonds = [.. BondsAmong([.. Sites.Select(site => site.Position)])];

        // The vacuum about a sheet, a chain or a molecule would leave the atoms a speck.
        var filled = Points.Select(cell.ToFractional).ToArray();
        bool Spans(int axis) => filled.Max(point => point[axis]) - filled.Min(point => point[axis]) > 0.5;
        Edges = [.. EdgesOf(cell, grid.Count > 1 ? grid.SampledAxes() : [.. Enumerable.Range(0, 3).Where(Spans)])];
    }

    public IReadOnlyList<Vec3> Centres { get; }

    /// <summary>The atoms as given, and those of their images that are next to a centre.</summary>
    public IReadOnlyList<AtomImage> Sites { get; }

    public IReadOnlyList<(Vec3 From, Vec3 To)> Bonds { get; }

    /// <summary>Those of the cell, along the sampled directions or, at Γ only, that the contents more than half fill.</summary>
    public IReadOnlyList<(Vec3 From, Vec3 To)> Edges { get; }

    private IEnumerable<Vec3> Points => Centres.Concat(Sites.Select(site => site.Position));

    /// <summary>The least and the greatest coordinate of anything along a Cartesian axis.</summary>
    public (double Low, double High) Extent(int axis)
    {
        double[] all = [.. Points.Concat(Edges.SelectMany(edge => (Vec3[])[edge.From, edge.To])).Select(point => point[axis])];
        return (all.Min(), all.Max());
    }

    private static IEnumerable<(Vec3, Vec3)> BondsAmong(Vec3[] sites)
    {
        var reach = sites.Select((site, n) =>
            sites.Where((_, m) => m != n).Select(other => Neighbouring * (other - site).Length).Append(LongestBond).Min()).ToArray();
        return from n in Enumerable.Range(0, sites.Length)
               from m in Enumerable.Range(0, n)
               where (sites[n] - sites[m]).Length <= Math.Min(reach[n], reach[m])
               select (sites[n], sites[m]);
    }

    private static IEnumerable<(Vec3, Vec3)> EdgesOf(UnitCell cell, int[] axes) =>
        from corner in Enumerable.Range(0, 8).Select(bits => new Vec3(bits & 1, bits >> 1 & 1, bits >> 2))
        where axes.Sum(axis => corner[axis]) == corner.X + corner.Y + corner.Z
        from axis in axes
        where corner[axis] == 0
        select (cell.ToCartesian(corner), cell.ToCartesian(corner) + cell[axis]);
}
