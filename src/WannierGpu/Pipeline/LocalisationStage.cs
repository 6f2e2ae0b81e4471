using WannierGpu.Bloch;
using WannierGpu.Gauges;
using WannierGpu.Kernels;
using WannierGpu.Localisation;

namespace WannierGpu.Pipeline;

/// <summary>From a start to the finished functions. Where one start may not find the lowest minimum, others follow.</summary>
internal sealed class LocalisationStage : IDisposable
{
    /// <summary>Spreads this close, relatively, belong to the same minimum, and the earlier start keeps it.</summary>
    private const double SameMinimum = 1e-7;

    private readonly ResidentOverlaps _overlaps;
    private readonly TopologyStage _topology;
    private readonly Calculation _run;
    private readonly Placement _placement;
    private SpreadFunctional? _functional;
    private Attempt? _best;

    private LocalisationStage(ResidentOverlaps overlaps, TopologyStage topology, Calculation run) =>
        (_overlaps, _topology, _run, _placement) = (overlaps, topology, run, new Placement(overlaps, run.Atoms, run.OpenAxes));

    private SpreadFunctional Functional => _functional ??= new SpreadFunctional(_overlaps, _run.IsReal);

    /// <summary>At Γ only, Wannier90 minimises by Jacobi rotations, which leave a saddle at once.</summary>
    private Approach FromProjections => _run.IsReal ? Approach.Refine : Approach.KeepSymmetry;

    /// <summary>
    /// Fills in the result, and returns the gauge on the device. It takes over <paramref name="projected"/>, a unitary start.
    /// </summary>
    public static Batch Run(ResidentOverlaps overlaps, TopologyStage topology, Batch? projected, Calculation run)
    {
        using var stage = new LocalisationStage(overlaps, topology, run);
        var asked = run.Options.Start;
        if (projected is not null)
            stage.Refine(projected, StartingGauge.Projections, stage.FromProjections);
        if (asked == StartingGauge.Logarithm)
            stage.Descend(stage.Homotopy(asked, 0), asked);
        for (var n = 0; asked is StartingGauge.Auto or StartingGauge.Column && stage.IsWorthAnother(n); n++)
            stage.Descend(stage.Homotopy(StartingGauge.Column, n), StartingGauge.Column);

        // Functions from projections stay where, and in the order in which, their user put them.
        var projectionsWon = stage._best!.Start == StartingGauge.Projections;
        if (projected is not null && !projectionsWon)
            run.Warn($"The projections led to a gauge with a vortex. The homotopy gave a lower spread, and is used in their place.");
        return stage.Finish(projectionsWon ? null : stage.Arrange());
    }

    /// <summary>
    /// Goes on from the gauge of an earlier run, with the centres that it reported, or null if it had not yet placed them.
    /// </summary>
    public static void Resume(ResidentOverlaps overlaps, TopologyStage topology, Batch gauge, IReadOnlyList<Vec3>? centres, Calculation run)
    {
        using var stage = new LocalisationStage(overlaps, topology, run);
        var fromHomotopy = run.Options.Start is StartingGauge.Column or StartingGauge.Logarithm;
        stage.Refine(gauge, StartingGauge.Checkpoint, fromHomotopy ? Approach.Refine : stage.FromProjections);
        stage.Finish(centres ?? (fromHomotopy ? stage.Arrange() : stage.Translate()));
    }

    public void Dispose() => _functional?.Dispose();

    private bool IsWorthAnother(int tried) => _best is null || (_topology.IsTrivial && _run.Options.Convergence.MaxIterations > 0
        && FurtherStarts.AreWorthTrying(tried, _best.Descent.Tear is not null, Functional.Evaluations, _run.Result));

    private Batch Homotopy(StartingGauge kind, int attempt)
    {
        _run.Monitor.Enter("gauge");
        var (random, sampled, continuous) = (new Random(attempt), _overlaps.Grid.SampledAxes(), true);
        var axes = new int[sampled.Length];
        for (var n = 0; n < axes.Length; n++)
            axes[n] = sampled[(n + attempt) % axes.Length];

        var gauge = ContinuousGauge.Build(_topology.Links, _topology.Flux, axes, obstruction =>
        {
            if (kind == StartingGauge.Column)
                return new ColumnContraction(obstruction, random);
            var logarithm = new LogarithmContraction(obstruction);
            continuous &= logarithm.IsContinuous;
            return logarithm;
        });

        if (!continuous)
            _run.Warn($"The eigenvalues of the obstruction wind or cross, so its logarithm is discontinuous. Use the start 'column'.");

        _topology.Dispose();
        Functional.Rotate(gauge);
        PositionFrame.Adopt(gauge, Functional.Rotated, random, _run.IsReal);
        return gauge;
    }

    /// <summary>A torn start is relaxed, which may heal it. If that leaves it worse than it was, it is refined as it stands.</summary>
    private void Refine(Batch start, StartingGauge kind, Approach approach)
    {
        _topology.Dispose();
        if (_run.Options.Convergence.MaxIterations > 0 && IsTorn(start))
        {
            var (given, copy) = (Functional.Value, _overlaps.Executor.NewBatchLike(start));
            _overlaps.Chain().Copy(start, copy).Run();
            Descend(copy, kind);
            if (_best!.Descent.Value <= given)
            {
                start.Dispose();
                return;
            }
        }

        Descend(start, kind, approach);
    }

    private bool IsTorn(Batch gauge)
    {
        Functional.Rotate(gauge);
        return Descent.TearIn(Functional) is not null;
    }

    private void Descend(Batch start, StartingGauge kind, Approach approach = Approach.Relax)
    {
        _topology.Dispose();
        _run.Monitor.Enter("minimise");
        double[]? regularity = null;
        var descent = Descent.From(start, approach, _overlaps, Functional, _run.Options.Convergence,
            (iteration, minimiser) =>
                _run.Monitor.Iterated(iteration, minimiser.Value, _run.Options.CheckpointInterval, () => Save(minimiser)),
            overlaps => regularity = _run.Options.Diagnostics ? Regularity.Of(overlaps) : null);

        var (winner, loser) = (new Attempt(kind, descent, regularity), _best);
        if (loser is not null && loser.Descent.Value <= descent.Value * (1 + SameMinimum))
            (winner, loser) = (loser, winner);
        loser?.Descent.Gauge.Dispose();
        _best = winner;
    }

    private void Save(SpreadMinimiser minimiser)
    {
        if (_run.Options.Checkpoint is not { } checkpoint)
            return;

        // The minimiser's next step needs the functional as it was.
        var form = Functional.Form;
        checkpoint(Download(_best?.Descent.Value < minimiser.Value ? _best.Descent.Gauge : minimiser.Gauge, null), false);
        Functional.Rotate(minimiser.Gauge);
        Functional.Reevaluate(form);
    }

    private Vec3[] Translate() => _placement.Translate(_best!.Descent.Gauge, _best.Descent.Centres);

    private Vec3[] Arrange()
    {
        var centres = Translate();
        Functional.Rotate(_best!.Descent.Gauge);
        return _placement.Arrange(_best.Descent.Gauge, Functional.Rotated, centres, _run.IsReal);
    }

    private Batch Finish(IReadOnlyList<Vec3>? centres)
    {
        var ((start, descent, regularity), result) = (_best!, _run.Result);
        var limit = _run.Options.Convergence.MaxIterations;
        if (descent.Ending == Ending.IterationLimit && limit > 0)
            _run.Warn($"The minimisation reached its limit of {limit} iterations (num_iter) before it converged.");
        else if (descent.Ending == Ending.Stalled)
            _run.Warn($"The minimisation stalled at a kink, where an overlap between neighbours vanishes. Use a finer grid.");
        else if (descent.Ending == Ending.Saddle)
            _run.Note($"The projections' symmetry is kept, at a saddle of the spread. The start 'column' may find a lower one.");
        if (descent.Tear is { } point)
            _run.Warn($"The gauge is not continuous at k = {_overlaps.Grid[point]}, so the functions are poor. Try a finer grid.");

        result.Functions = Download(descent.Gauge, centres);
        (result.Start, result.InitialSpread, result.History) = (start, descent.History[0].Value, descent.History);
        result.Evaluations = Functional.Evaluations;
        result.Converged &= descent.Ending is Ending.Converged or Ending.Saddle;
        result.Regularity = regularity is null ? null : (regularity, Regularity.Of(Functional.Rotated));
        return descent.Gauge;
    }

    private WannierFunctions Download(Batch gauge, IReadOnlyList<Vec3>? centres)
    {
        Functional.Rotate(gauge);
        return new WannierFunctions(
            gauge.ToField(), _run.Subspace, Functional.Rotated.Download(), _placement.Unfold(Functional.Measure(), centres));
    }

    private sealed record Attempt(StartingGauge Start, Descent Descent, double[]? Regularity);
}
