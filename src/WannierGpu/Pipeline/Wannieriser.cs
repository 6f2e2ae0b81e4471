using WannierGpu.Models;
using WannierGpu.Pipeline;
using WannierGpu.Pipeline.Sources;

namespace WannierGpu;

/// <summary>Builds maximally localised Wannier functions.</summary>
public static class Wannieriser
{
    /// <summary>From the overlaps of Bloch states. They go to the device once, and stay there until the result is ready.</summary>
    /// <exception cref="InputException">The problem is inconsistent, or too large for the device.</exception>
    /// <exception cref="OperationCanceledException">The calculation was cancelled.</exception>
    public static WannierResult Run(
        WannierProblem problem, Device device, WannierOptions? options = null, IProgress<WannierProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        return Run(new OverlapSource(problem), device, options ?? new(), new RunMonitor(progress, cancellation));
    }

    /// <summary>From a tight-binding model, which is diagonalised on the device.</summary>
    /// <exception cref="InputException">The bands do not exist, or the grid is too large for the device.</exception>
    /// <exception cref="OperationCanceledException">The calculation was cancelled.</exception>
    public static WannierResult RunModel(
        ModelProblem problem, Device device, WannierOptions? options = null, IProgress<WannierProgress>? progress = null,
        CancellationToken cancellation = default) =>
        Run(new ModelSource(problem), device, options ?? new(), new RunMonitor(progress, cancellation));

    /// <summary>
    /// The Chern numbers, Z2 and smallest gap of some bands of a model, with no grid to choose. The result has no functions, and its
    /// status says whether there would be any.
    /// </summary>
    /// <exception cref="InputException">The bands do not exist.</exception>
    public static WannierResult Topology(TightBindingModel model, Range bands, Device device, CancellationToken cancellation = default) =>
        TopologyStage.Survey(ModelProblem.ForTopology(model, bands), device, new RunMonitor(null, cancellation));

    /// <summary>The pipeline.</summary>
    internal static WannierResult Run(ISource source, Device device, WannierOptions options, RunMonitor monitor) =>
        device.Run(source.Plan(options), place =>
        {
            var first = new Run(options, monitor, Remarks.Of(place.Warning));
            using var states = source.Load(place.Executor, first);
            return Attempts.Subspaces(states, AccuracyStage.Prepare(states, Compatibility.Settle(states, first)), (chosen, run) =>
            {
                using var whole = chosen;
                var topology = TopologyStage.Measure(whole, run);
                using var given = GivenStart.Of(whole, topology, run);
                var plan = PartsStage.Of(new Plan(whole, topology, TopologyStage.Refusal(topology, whole, given, run)), run);
                using var part = plan.Space == whole ? null : plan.Space;
                using var finished = part is null ? null : GivenStart.Of(part, topology, run);
                using var search = plan.Refusal is null ? Attempts.Starts(plan.Space, topology, finished ?? given, run) : null;
                return Result(place.Name, states, plan, search, given, run);
            });
        });

    private static WannierResult Result(string device, States states, Plan plan, Search? search, GivenStart given, Run run)
    {
        var (space, grid, (spread, course)) = (plan.Space, states.Overlaps.Grid, search?.Finish() ?? default);
        using var frames = search is null ? null : space.Frames(search.Gauge);
        var error = frames is null || plan.Left is not null ? null : AccuracyStage.Judge(space, frames, spread.Centres, run);
        var coefficients = frames is null || states.Model is null ? null : OrbitalExpansion.Of(states.Model, frames, grid, spread.Centres);
        return new WannierResult(device, space.Overlaps.Neighbours, space.Overlaps.Size, plan.Topology, run.Remarks)
        {
            Explanation = plan.Refusal,
            Functions = search?.Download(spread),
            Course = course,
            Left = plan.Left,
            SubspaceCourse = space.Course,
            Entanglement = space.Windows,
            BandError = error,
            SmallestProjection = given.Rank?.Smallest,
            Options = run.Options,
            Energies = states.Energies,
            BandOverlaps = run.Options.KeepsOverlaps ? states.Overlaps.Download() : null,
            Coefficients = coefficients,
        };
    }
}
