using WannierGpu.Gauges;
using WannierGpu.Localisation;

namespace WannierGpu.Pipeline;

/// <summary>Minimises from the starts that it is given, and keeps the lowest gauge, which it owns.</summary>
internal sealed class Search(Space space, Run run) : IDisposable
{
    /// <summary>Spreads this close, relatively, belong to the same minimum, and the earlier start keeps it.</summary>
    private const double SameMinimum = 1e-7;

    /// <summary>In Å²: the least gain for which the user's orbitals are given up for others.</summary>
    private const double Worthwhile = 2e-4;

    /// <summary>
    /// Where the data show no way down and only a shake finds one, it must gain this share of the spread. Copper's real d orbitals would
    /// otherwise be given up for complex ones, to gain 0.04%, and Wannier90 never leaves so shallow a saddle.
    /// </summary>
    private const double WorthTheSymmetry = 1e-3;

    /// <summary>One saddle can lead to another, of less symmetry, but a shake breaks them all at once, so a second is rare.</summary>
    private const int MostShakes = 3;

    private readonly Placement _placement = new(space.Overlaps, space.States.Atoms, space.States.OpenAxes);
    private RotatedOverlaps? _overlaps;
    private Batch? _gauge;
    private double[]? _regularity;
    private int _evaluations;

    public Descent? Best { get; private set; }

    /// <summary>Where the best descent began.</summary>
    public StartingGauge Start { get; private set; }

    /// <summary>Where it ended.</summary>
    public Batch Gauge => _gauge!;

    /// <summary>That of the best descent, with the evaluations of all.</summary>
    public Course Course => new(Start, Best!.Initial, Best.History, _evaluations, IsAtRest || space.Earlier is { IsFinal: true })
    {
        IsFlawed = Best.Tear is not null || Best.Ending == Ending.Stalled,
    };

    /// <summary>Evaluations × k-points × N² (N + 32), which is about proportional to the time.</summary>
    public double Work => (double)_evaluations * space.Overlaps.Grid.Count * Math.Pow(space.Overlaps.Size, 2) * (space.Overlaps.Size + 32);

    /// <summary>A final gauge is only measured.</summary>
    public Convergence Limits => space.Earlier is { IsFinal: true } ? new Convergence(MaxIterations: 0) : run.Options.Convergence;

    private bool IsAtRest => Best!.Ending is Ending.Converged or Ending.Saddle;

    private StartingGauge GivenKind =>
        space.Earlier is null ? StartingGauge.Projections : space.Earlier.Course?.Start ?? StartingGauge.Checkpoint;

    /// <summary>Whether the order, the cells and the symmetry of the given functions are the user's.</summary>
    private bool IsUsers => space.Earlier?.FromProjections ?? true;

    /// <summary>Tells the user of an ending that is not the usual one.</summary>
    public static void Remark(Ending ending, string limit, Run run)
    {
        if (ending == Ending.IterationLimit)
            run.Remarks.Warn($"The minimisation reached its limit of {limit} before it converged.");
        else if (ending == Ending.Stalled)
            run.Remarks.Warn($"The minimisation stalled at a kink, where an overlap between neighbours vanishes. Use a finer grid.");
        else if (ending == Ending.Saddle && run.Options.KeepsSymmetry)
            run.Remarks.Note($"The projections' symmetry is kept, at a saddle of the spread. Without it there is a lower one.");
    }

    /// <summary>Relaxes a start if it is torn, and says whether it was torn and is now better.</summary>
    public bool Heal(Batch start)
    {
        var given = Visit(start).NewSpread().Evaluate();
        return new MarzariVanderbiltSpread(_overlaps!).Inspect(given.Centres).Tear is not null
            && Descend(space.Overlaps.Copy(start), GivenKind, Approach.Relax).Spread.Value <= given.Value;
    }

    /// <summary>At Γ only, Wannier90 minimises by Jacobi rotations, which leave a saddle at once.</summary>
    public void Refine(Batch start) =>
        Descend(space.Overlaps.Copy(start), GivenKind, IsUsers && !space.States.IsReal ? Approach.KeepSymmetry : Approach.Refine);

    /// <summary>Shakes a gauge that has come to rest, and descends again. Returns the spread that it had, if that was a saddle.</summary>
    public double? LeaveSaddles()
    {
        var first = Best!;
        for (var n = 0; n < MostShakes && IsAtRest; n++)
        {
            var rest = Best!;
            Descend(Shake.Of(Gauge, _overlaps!, rest.Spread, n, space.States.IsReal), Start, Approach.Refine, rest);
            if (Best == rest)
                break;
        }

        return Best == first ? null : first.Spread.Value;
    }

    public void FromHomotopy(StartingGauge kind, int attempt, bool isSmooth)
    {
        run.Monitor.Enter("gauge");
        var random = new Random(attempt);
        var (gauge, continuous) = HomotopyStart.Build(space.Links, space.Flux, kind, attempt, random);
        if (!isSmooth)
            Completion.Unitary(space.Overlaps, gauge, space.States.IsReal);
        if (!continuous)
            run.Remarks.Warn(
                $"The eigenvalues of the obstruction wind or cross, so its logarithm is discontinuous. Use the start 'column'.");
        Relax(gauge, kind, random);
    }

    /// <summary>From the homotopy that leaves the last column with the Chern numbers.</summary>
    public void FromShortHomotopy(Int3 chern, int attempt)
    {
        run.Monitor.Enter("gauge");
        var random = new Random(attempt);
        Relax(HomotopyStart.AllButLast(space.Links, space.Flux, chern, attempt, random), StartingGauge.Column, random);
    }

    /// <summary>Tells the user of an ending that is not the usual one.</summary>
    public void Remark()
    {
        if (Limits.MaxIterations is > 0 and var limit)
            Remark(Best!.Ending, $"{limit} iterations (num_iter)", run);
    }

    /// <summary>Places and measures the best functions. Only <see cref="Download(Spread)"/> may follow.</summary>
    public (Spread Spread, Course Course) Finish()
    {
        var (best, earlier) = (Best!, space.Earlier);
        Remark();
        if (best.Tear is { } k)
            run.Remarks.Warn($"The gauge is not continuous at k = {space.Overlaps.Grid[k]}, so the functions are poor. Try a finer grid.");

        // Functions from projections stay where, and in the order in which, their user put them.
        var spread = Measure(Gauge, Start == StartingGauge.Projections ? null : earlier?.Centres ?? Place(best.Spread.Centres));
        RequirePositive(spread);
        var course = Course with { Regularity = _regularity is null ? null : (_regularity, Regularity.Of(_overlaps!)) };
        _overlaps!.ReleaseDiagonals();
        return (spread, earlier?.Course is { } before ? course.After(before) : course);
    }

    /// <summary>
    /// Brings them to the host. It is the last thing to do, since their overlaps take as much memory as those of the bands.
    /// </summary>
    public WannierFunctions Download(Spread spread) => Download(Gauge, spread);

    public void Dispose()
    {
        _overlaps?.Dispose();
        _gauge?.Dispose();
    }

    private void RequirePositive(Spread spread)
    {
        for (var n = 0; n < spread.Spreads.Count; n++)
        {
            if (spread.Spreads[n] < -Worthwhile)
            {
                throw space.States.Fault(null, FormattableString.Invariant($"function {n + 1} has a spread of {spread.Spreads[n]:G3} Å², ")
                    + "which no overlaps of orthonormal states can give. The states are not normalised, or lack their augmentation.");
            }
        }
    }

    private RotatedOverlaps Visit(Batch gauge)
    {
        space.ReleaseLinks();
        _overlaps ??= new(space.Overlaps, space.States.IsReal) { Objective = run.Options.Objective, Symmetry = space.States.Symmetry };
        _overlaps.Visit(gauge);
        return _overlaps;
    }

    private void Relax(Batch gauge, StartingGauge kind, Random random)
    {
        PositionFrame.Adopt(gauge, Visit(gauge).Counted, space.Overlaps, _overlaps!.Sums(), random, space.States.IsReal);
        Descend(gauge, kind, Approach.Relax);
    }

    /// <summary>Takes over <paramref name="gauge"/>, which may have been shaken from where another descent ended.</summary>
    private Descent Descend(Batch gauge, StartingGauge kind, Approach approach, Descent? shaken = null)
    {
        run.Monitor.Enter("minimise");
        var overlaps = Visit(gauge);
        var regularity = run.Options.Diagnostics && shaken is null ? Regularity.Of(overlaps) : _regularity;
        var descent = Descent.From(gauge, approach, overlaps, Limits, (iteration, minimiser) =>
            run.Monitor.Iterated(iteration, minimiser.Current.Value, () => Snapshot(minimiser)));

        _evaluations += descent.Evaluations;
        var margin = shaken is not null || kind != Start ? Worthwhile : SameMinimum * Math.Abs(descent.Spread.Value);
        if (shaken is { Ending: Ending.Converged } && shaken.Spread.Value - descent.Spread.Value is var gain and > Worthwhile
            && gain < WorthTheSymmetry * shaken.Spread.Value)
        {
            margin = double.PositiveInfinity;
            run.Remarks.Note($"The start's symmetry is kept, at a shallow saddle. Breaking it would gain only {gain:0.0000} Å².");
        }

        var wins = !(Best?.Spread.Value <= descent.Spread.Value + margin);
        (wins ? _gauge : gauge)?.Dispose();
        if (wins)
            (Best, Start, _gauge, _regularity) = (shaken is null ? descent : descent.After(shaken), kind, gauge, regularity);
        return descent;
    }

    /// <summary>The best functions so far. The minimiser's point is visited again, as it expects.</summary>
    private WannierFunctions Snapshot(Minimiser minimiser)
    {
        var lowest = Best?.Spread.Value < minimiser.Current.Value ? Gauge : minimiser.Point;
        var functions = Download(lowest, Measure(lowest, null));
        Visit(minimiser.Point);
        return functions;
    }

    private Vec3[] Place(Vec3[] centres)
    {
        centres = _placement.Translate(Gauge, centres);
        var keepsOrder = Start == StartingGauge.Checkpoint && IsUsers;
        return keepsOrder ? centres : _placement.Arrange(Gauge, Visit(Gauge), centres, space.States.IsReal);
    }

    private Spread Measure(Batch gauge, IReadOnlyList<Vec3>? centres) => _placement.Unfold(_overlaps!.Measure(gauge), centres);

    /// <summary>The gauge must be the one that was measured last.</summary>
    private WannierFunctions Download(Batch gauge, Spread spread)
    {
        // The overlaps come first, since they need memory on their way.
        var overlaps = _overlaps!.Download();
        return new(gauge.ToField(), space.Subspace, overlaps, spread) { Symmetry = space.States.Symmetry?.Group };
    }
}
