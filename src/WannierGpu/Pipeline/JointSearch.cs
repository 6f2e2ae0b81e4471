using WannierGpu.Interpolation;
using WannierGpu.Localisation;
using WannierGpu.Pipeline.Sources;
using WannierGpu.Subspaces;

namespace WannierGpu.Pipeline;

/// <summary>Minimises over subspace and gauge at once, for one number of functions, and keeps the lowest frames, which it owns.</summary>
internal sealed class JointSearch(States states, Entanglement settings, Run run) : IDisposable
{
    /// <summary>The steps of Souza, Marzari and Vanderbilt for a first subspace. More of them lead to no better minima.</summary>
    private const int RoughSteps = 5;

    /// <summary>
    /// A subspace has soft modes, which take thousands of steps to gain a thousandth of the spread. So once the steps have taken
    /// <see cref="SpareFlops"/>, a few hundredths of a second, they end at changes of this share of it.
    /// </summary>
    private const double Settled = 2e-5, SpareFlops = 1e9;

    /// <summary>With the penalty, the bands change by a few per cent of their error once the value changes by this share.</summary>
    private const double SettledWithPenalty = 1e-4;

    private readonly ResidentOverlaps _bands = states.Overlaps;
    private Batch? _frames;

    public Entanglement Settings => settings;

    public double[] Marks { get; } = states.Marks(settings);

    /// <summary>V(k), bands × functions.</summary>
    public Batch Frames => _frames!;

    public Descent? Best { get; private set; }

    /// <summary>The spread of the descent that came second.</summary>
    public double RunnerUp { get; private set; } = double.PositiveInfinity;

    /// <summary>That of the best descent, with the evaluations of all.</summary>
    public Course Course { get; private set; } = new(StartingGauge.Column, new([], []), [], 0, false);

    /// <summary>The arithmetic so far.</summary>
    public double Flops => Course.Evaluations * FlopsOfAStep;

    /// <summary>Joint steps stand for both of Wannier90's iterations, and may take as many as those together.</summary>
    public int Limit => run.Options.Convergence.MaxIterations is > 0 and var steps
        ? (int)Math.Min(int.MaxValue, (long)steps + settings.Convergence.MaxIterations)
        : 0;

    private double FlopsOfAStep =>
        16.0 * _bands.Grid.Count * _bands.Size * settings.Functions * (_bands.Neighbours.Count * _bands.Size + 6 * settings.Functions);

    public void From(WannierFunctions functions, StartingGauge kind)
    {
        using var gauge = _bands.Upload(functions.Gauge);
        var frames = _bands.Upload(functions.Subspace!.States);
        RoughFrames.Turn(_bands, frames, gauge);
        Descend(frames, kind);
    }

    /// <summary>From the projections or a homotopy, within a rough subspace or that of an interrupted run.</summary>
    public void FromRoughSubspace(StartingGauge kind, int attempt)
    {
        run.Monitor.Enter("disentangle");
        using var projections = kind == StartingGauge.Projections ? _bands.Upload(states.Projections!, states.IsReal) : null;
        Batch frames;
        using (var disentangler = new Disentangler(_bands, settings, Marks, states.IsReal))
        {
            var isEarlier = SubspaceStage.Start(disentangler, states, projections) && projections is null;
            for (var step = 0; !isEarlier && step < Math.Min(RoughSteps, settings.Convergence.MaxIterations); step++)
            {
                disentangler.Evaluate();
                disentangler.Advance();
            }

            frames = _bands.Copy(disentangler.States);
        }

        run.Monitor.Enter("gauge");
        if (projections is null)
            RoughFrames.Transport(_bands, frames, Marks, kind, attempt, states.IsReal);
        else
            RoughFrames.Project(_bands, frames, projections, states.IsReal);
        Descend(frames, kind);
    }

    public void Dispose() => _frames?.Dispose();

    /// <summary>Takes over <paramref name="frames"/>. The smooth form comes first, then the spread and any penalty.</summary>
    private void Descend(Batch frames, StartingGauge kind)
    {
        run.Monitor.Enter("minimise");
        using var overlaps = new FrameOverlaps(_bands, frames.Columns, Marks, states.IsReal) { Objective = run.Options.Objective };
        var (spread, limits) = (overlaps.NewSpread(), run.Options.Convergence with { MaxIterations = Limit });
        var shortens = run.Options.Accuracy.Target is not null && Limit > 0;
        var relaxing = Leg.Relaxing(overlaps, Limit / 2, shortens ? SettledWithPenalty : Settled);
        var last = new Leg(spread, SpreadForm.Objective, limits)
        {
            Share = Settled,
            Patience = (int)Math.Min(SpareFlops / FlopsOfAStep, Limit / 2),
        };
        var (descent, course) = Follow(Limit == 0 ? [] : shortens ? [relaxing] : [relaxing, last]);
        if (shortens)
        {
            var window = BandWindow.Of(run.Options.Accuracy, states.Energies!, frames.Count, settings);
            using var penalty = new HoppingPenalty(spread, overlaps, states.Energies!, descent.Spread.Centres, window);
            (descent, var rest) = Follow([new Leg(penalty, SpreadForm.Penalised, limits) { Share = SettledWithPenalty }]);
            course = rest.After(course with { Converged = true });
        }

        var wins = !(Best?.Spread.Value <= descent.Spread.Value);
        (wins ? _frames : frames)?.Dispose();
        RunnerUp = Math.Min(RunnerUp, (wins ? Best : descent)?.Spread.Value ?? RunnerUp);
        Course = (wins ? course : Course) with { Evaluations = Course.Evaluations + course.Evaluations };
        if (wins)
            (Best, _frames) = (descent, frames);

        (Descent, Course) Follow(Leg[] legs)
        {
            overlaps.Visit(frames);
            var followed = Descent.Along(legs, frames, overlaps, (iteration, minimiser) => run.Monitor.Iterated(
                iteration, minimiser.Current.Value, () => SubspaceStage.Snapshot(_bands, minimiser.Point, Marks), midway: true));
            var converged = followed.Ending == Ending.Converged;
            return (followed, new Course(kind, followed.Initial, followed.History, followed.Evaluations, converged));
        }
    }
}
