namespace WannierGpu.Pipeline;

/// <summary>The starts that are tried, in order. How many goes by counted work, not time, so that results are repeatable.</summary>
internal static class Attempts
{
    /// <summary>The homotopies to try while each ends with a tear. Each has its own order of axes and random choices.</summary>
    private const int TriesWhenTorn = 3;

    /// <summary>
    /// The homotopies to try where there are known to be several minima. A Z2 insulator's functions must break time reversal in one of
    /// several ways, and for Kane–Mele one start in four finds the lowest. A molecule has its resonance structures.
    /// </summary>
    private const int TriesAmongMinima = 8;

    /// <summary>No further one begins after this much <see cref="Search.Work"/>. It is a second or two.</summary>
    private const double SpareWork = 4e8;

    /// <summary>A molecule's minima differ far less, so it gets a tenth of a second.</summary>
    private const double SpareWorkForAMolecule = 2e7;

    public static Search Make(Space space, Invariants topology, GivenStart given, Run run)
    {
        var (search, asked) = (new Search(space, run), run.Options.Start);
        var mayMove = run.Options.Convergence.MaxIterations > 0;
        var spare = topology.Z2?.Values.Contains(1) == true ? SpareWork : space.Overlaps.Grid.Count == 1 ? SpareWorkForAMolecule : 0;
        bool IsWorthAnother(int tried) => search.Best is not { } best || (topology.IsTrivial && mayMove
            && ((best.Tear is not null && tried < TriesWhenTorn) || (tried is > 0 and < TriesAmongMinima && search.Work < spare)));

        // 1. The user's start: relaxed if it is torn, which may heal it, and as it stands unless that helped.
        if (given.Gauge is { } gauge && !(mayMove && search.Heal(gauge)))
            search.Refine(gauge);
        if (space.States.Earlier is not null)
            return search;

        // 2. The logarithm, if it is asked for.
        if (asked == StartingGauge.Logarithm)
            search.FromHomotopy(asked, 0);

        // 3. Column interpolation, again and again while there may be a lower minimum.
        for (var tried = 0; asked is StartingGauge.Auto or StartingGauge.Column && IsWorthAnother(tried); tried++)
            search.FromHomotopy(StartingGauge.Column, tried);
        if (given.Gauge is not null && search.Start != StartingGauge.Projections)
            run.Remarks.Warn($"The projections led to a gauge with a vortex. The homotopy gave a lower spread, and is used instead.");
        return search;
    }
}
