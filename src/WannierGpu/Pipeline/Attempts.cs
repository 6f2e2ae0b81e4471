using WannierGpu.Localisation;
using WannierGpu.Pipeline.Sources;

namespace WannierGpu.Pipeline;

/// <summary>What is tried, in order. How many goes by counted work, not time, so that results are repeatable.</summary>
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

    /// <summary>A start with this many times the spread of its end was near no minimum, and came to that one by chance.</summary>
    private const double FarStart = 1.5;

    /// <summary>A <see cref="Descent.Roughness"/> above this is a defect that has not healed. Good minima have 1 to 3.4.</summary>
    private const double Rough = 4;

    /// <summary>
    /// Evaluations × functions from which a joint descent has come through a landscape with several valleys. One start in eight then
    /// ends some per cent too high, so others follow until two agree to <see cref="Agreement"/>, or about two seconds' flops are spent.
    /// </summary>
    private const double LongWay = 400, Agreement = 2e-3, SpareFlops = 3e10;

    /// <summary>The subspaces. <paramref name="localise"/> takes one over, and makes what it can of it.</summary>
    public static WannierResult Subspaces(States states, Run run, Func<Space, Run, WannierResult> localise)
    {
        var (asked, mayMove) = (run.Options.Disentanglement, run.Options.Convergence.MaxIterations > 0);
        if (states is { Symmetry: { } symmetry, Earlier: null })
            return localise(SubspaceStage.Adapted(states, symmetry, run), run);
        if (states.Entanglement is not { } settings)
            return localise(new Space(states), run);
        if (run.Options.Accuracy.Target is not null)
            return localise(Ladder.Climb(states, run), run);

        // 1. Joint steps, if they are asked for, or if there are no projections and iterations are allowed.
        var mayJoin = asked == Disentanglement.Auto && mayMove && settings.Convergence.MaxIterations > 0;
        if (asked == Disentanglement.Joint || (mayJoin && states.Projections is null))
            return localise(SubspaceStage.Joint(states, null, run), run);

        // 2. Wannier90's two steps.
        var again = run with { Remarks = run.Remarks.Copy() };
        var first = localise(SubspaceStage.Smoothest(states, run), run);
        if (!mayJoin || first.Course is { IsFlawed: false })
            return first;

        // 3. Joint steps from there, if those ended torn or stuck.
        again.Remarks.Note($"Disentangling first and localising then left a gauge that is not smooth, so both were minimised together.");
        var second = localise(SubspaceStage.Joint(states, first, again), again);
        return second.Functions is null || first.Functions?.Spread.Total <= second.Functions.Spread.Total ? first : second;
    }

    /// <summary>The starts of joint steps.</summary>
    public static JointSearch JointStarts(States states, Entanglement settings, WannierResult? earlier, Run run)
    {
        var (search, asked) = (new JointSearch(states, settings, run), run.Options.Start);
        bool IsWorthAnother(int tried) => search.Best is not { } best
            || (search.Limit > 0 && tried < TriesWhenTorn && asked is StartingGauge.Auto or StartingGauge.Column
                && (best.Tear is not null || (tried > 0 && run.Options.Accuracy.Target is null && MayBeBeaten(best))));
        bool MayBeBeaten(Descent best) => (best.Roughness > Rough || best.Evaluations * settings.Functions > LongWay)
            && search.RunnerUp > (1 + Agreement) * best.Spread.Value && search.Flops < SpareFlops;

        // 1. The functions of the two steps, or else the projections.
        if (earlier?.Functions is { } functions)
            search.From(functions, earlier.Start);
        else if (states.Projections is not null)
            search.FromRoughSubspace(StartingGauge.Projections, 0);

        // 2. Homotopies. For an accuracy they are repeated only for a tear, since the next size is as good a try.
        for (var tried = 0; IsWorthAnother(tried); tried++)
            search.FromRoughSubspace(asked == StartingGauge.Logarithm ? asked : StartingGauge.Column, tried);
        return search;
    }

    /// <summary>The starts within a subspace.</summary>
    public static Search Starts(Space space, Invariants topology, GivenStart given, Run run)
    {
        var (search, asked) = (new Search(space, run), run.Options.Start);
        var mayMove = search.Limits.MaxIterations > 0;

        // 1. The user's start: relaxed if it is torn, which may heal it, and as it stands unless that helped.
        if (given.Gauge is { } gauge && !(mayMove && search.Heal(gauge)))
            search.Refine(gauge);

        // 2. The same after a shake, since symmetry can hold it on a saddle.
        var saddle = given.Gauge is not null && mayMove && !run.Options.KeepsSymmetry ? search.LeaveSaddles() : null;
        if (saddle is not null)
            run.Remarks.Note($"The start came to rest on a saddle, at {saddle:0.000000} Å², and left it. --keep-symmetry stays there.");
        if (space.Earlier is not null)
            return search;

        // 3. The logarithm, if it is asked for.
        if (asked == StartingGauge.Logarithm)
            search.FromHomotopy(asked, 0, isSmooth: true);

        // 4. Column interpolation, again and again while there may be a lower minimum.
        var strayed = saddle is not null || (search.Best is { } end && end.History[0].Value > FarStart * end.Spread.Value);
        var spare = topology.Z2?.Values.Contains(1) == true ? SpareWork
            : space.Overlaps.Grid.Count == 1 || strayed || given.IsLost ? SpareWorkForAMolecule : 0;
        bool IsWorthAnother(int tried) => search.Best is not { } best || (mayMove && (topology.IsTrivial || topology.Chern is null)
            && ((best.Tear is not null && tried < TriesWhenTorn)
                || (tried == 0 ? strayed : tried < TriesAmongMinima && search.Work < spare)));
        for (var tried = 0; asked is StartingGauge.Auto or StartingGauge.Column && IsWorthAnother(tried); tried++)
            search.FromHomotopy(StartingGauge.Column, tried, topology.IsTrivial);
        if (given.Gauge is not null && search.Start != StartingGauge.Projections)
            run.Remarks.Warn($"The projections led to a poorer minimum than the homotopy, which is used instead. See --start amn.");
        return search;
    }

    /// <summary>The starts for all but one function of bands with Chern numbers.</summary>
    public static Search Partial(Space space, Invariants topology, Run run)
    {
        var search = new Search(space, run);
        for (var tried = 0; search.Best is not { } best || (tried < TriesWhenTorn && (best.Tear is not null || search.Work < SpareWork));)
            search.FromShortHomotopy(topology.Chern!.Value, tried++);
        return search;
    }
}
