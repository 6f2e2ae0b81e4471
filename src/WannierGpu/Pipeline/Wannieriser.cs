using WannierGpu.Bloch;
using WannierGpu.Devices;
using WannierGpu.Kernels;
using WannierGpu.Models;
using WannierGpu.Pipeline;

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
        return Run(problem, device, options ?? new(), new RunMonitor(progress, cancellation));
    }

    /// <summary>From a tight-binding model, which is diagonalised on the device.</summary>
    /// <exception cref="InputException">The bands do not exist, or the grid is too large for the device.</exception>
    /// <exception cref="OperationCanceledException">The calculation was cancelled.</exception>
    public static WannierResult RunModel(
        ModelProblem problem, Device device, WannierOptions? options = null, IProgress<WannierProgress>? progress = null,
        CancellationToken cancellation = default) => Run(problem, device, options ?? new(), new RunMonitor(progress, cancellation));

    internal static WannierResult Run(WannierProblem problem, Device device, WannierOptions options, RunMonitor monitor)
    {
        problem.Validate();
        Validate(options, problem.Projections is not null);
        var neighbours = problem.Overlaps.Neighbours;
        var footprint = new Footprint(neighbours.Grid.Count, neighbours.Count, problem.Overlaps.Bands, problem.Functions, HostCopies: 1);
        return device.Run(footprint, (executor, name) =>
        {
            var result = new WannierResult(name, neighbours, problem.Functions) { Converged = true };
            var run = new Calculation(options, monitor, result) { Atoms = problem.Atoms, IsReal = problem.IsReal };
            monitor.Enter("upload");
            var overlaps = ResidentOverlaps.From(problem.Overlaps, executor);
            SingularValues.RequireCredible(overlaps, problem.OverlapFault);

            var projections = ProjectionStage.Upload(problem, overlaps, run);
            if (problem.Entanglement is not null)
                (overlaps, projections, run) = DisentanglementStage.Run(problem, overlaps, projections, run);

            var energies = problem.Entanglement is null ? problem.Energies : null;
            using var topology = TopologyStage.Run(overlaps, problem.Spinors, energies, run);
            var projected = ProjectionStage.Orthonormalise(overlaps, projections, topology.NeedsProjections, run);
            if (topology.Allows(hasProjections: projected is not null))
                LocalisationStage.Run(overlaps, topology, projected, run);
            return result;
        });
    }

    internal static WannierResult Run(ModelProblem problem, Device device, WannierOptions options, RunMonitor monitor)
    {
        problem = problem.Embedded();
        var (model, bands) = (problem.Model, problem.Validate());
        Validate(options, hasProjections: false);
        var neighbours = problem.FindNeighbours();
        return device.Run(problem.Footprint(neighbours, options.KeepsOverlaps), (executor, name) =>
        {
            var result = new WannierResult(name, neighbours, bands.Count) { Converged = true };
            var run = new Calculation(options, monitor, result) { Atoms = model.Atoms, OpenAxes = model.ReplacedAxes };
            foreach (var axis in model.ReplacedAxes)
                run.Note($"There are no hoppings along a{axis + 1}. So that it has no effect, it is taken as {model.Cell[axis]} Å.");

            monitor.Enter("diagonalise");
            using var states = new ModelStates(bands, executor);
            var (overlaps, spectrum) = states.Overlaps(neighbours, monitor.Cancellation);
            (result.Energies, result.Gap, result.BandOverlaps) =
                (spectrum.Energies, spectrum.Gap, options.KeepsOverlaps ? overlaps.Download() : null);

            using var topology = TopologyStage.Run(states, overlaps, spectrum, run);
            if (topology.Allows(hasProjections: false))
            {
                using var gauge = LocalisationStage.Run(overlaps, topology, null, run);
                monitor.Enter("coefficients");
                result.Coefficients = OrbitalExpansion.Of(states, gauge, result.Functions!);
            }

            return result;
        });
    }

    /// <summary>Goes on minimising from the functions of an earlier run, which hold all that is needed.</summary>
    internal static WannierResult Resume(
        WannierFunctions earlier, WannierProblem problem, bool placed, Device device, WannierOptions options, RunMonitor monitor)
    {
        var neighbours = earlier.Overlaps.Neighbours;
        var footprint = new Footprint(neighbours.Grid.Count, neighbours.Count, earlier.Count, earlier.Count, HostCopies: 1);
        return device.Run(footprint, (executor, name) =>
        {
            var result = new WannierResult(name, neighbours, earlier.Count) { Converged = true };
            var run = new Calculation(options, monitor, result)
            {
                Atoms = problem.Atoms,
                IsReal = problem.IsReal,
                Subspace = earlier.Subspace,
            };
            monitor.Enter("upload");

            // Its overlaps are in its own gauge, which is undone so that the new gauge refers to the same states as the old.
            var rotated = ResidentOverlaps.From(earlier.Overlaps, executor);
            Batch gauge = rotated.Upload(earlier.Gauge), inverse = executor.NewBatchLike(gauge);
            executor.Orthonormalise(gauge);
            rotated.Chain().Adjoint(gauge, inverse).Run();
            var overlaps = rotated.Rotated(inverse);
            rotated.Dispose();
            inverse.Dispose();

            using var topology = TopologyStage.Run(overlaps, problem.Spinors, earlier.Subspace is null ? problem.Energies : null, run);
            if (topology.Allows(hasProjections: true, insisted: true))
                LocalisationStage.Resume(overlaps, topology, gauge, placed ? earlier.Spread.Centres : null, run);
            return result;
        });
    }

    private static void Validate(WannierOptions options, bool hasProjections)
    {
        options.Convergence.Validate();
        if (options.Start == StartingGauge.Checkpoint)
            throw new InputException("A checkpoint cannot be chosen as the start. Put 'restart' in the .win.");
        if (options.Start == StartingGauge.Projections && !hasProjections)
            throw new InputException("The start is to be the projections, but there are none. Use the start 'auto' or 'column'.");
    }
}
