using WannierGpu.Models;
using WannierGpu.Topology;

namespace WannierGpu.Pipeline;

/// <summary>Measures the invariants of the bands, and decides whether Wannier functions exist.</summary>
internal static class TopologyStage
{
    /// <summary>The invariants on the grid. A model's are confirmed apart from it, where its gap is found too.</summary>
    public static Invariants Measure(Space space, Run run)
    {
        run.Monitor.Enter("topology");
        var (states, size) = (space.States, space.Overlaps.Grid.Size);
        var model = space.Spectrum is { } spectrum
            ? ModelTopology.Of(states.Model!, size, states.Spinors, spectrum.Gap, run.Monitor.Cancellation)
            : null;
        var chern = model is { Chern.Values: null } ? model.Chern : ChernNumbers.Measure(space.Links, space.Flux);
        var flows = run.Options.Diagnostics && chern.Values is not null ? WilsonLoops.Measure(space.Links) : [];
        if (model is not null && chern.Values is not null && chern.Values != model.Chern.Values)
            chern = ChernNumbers.Doubted($"the Chern numbers are not the same on a finer mesh, which was used as a check");
        if (model?.BerryPhase is { } phase && Math.Cos(space.Flux.AlongLine(space.Overlaps.Grid.SampledAxes()[0]) - phase) < 0)
            run.Remarks.Warn($"The centres are wrong, for the chain's Berry phase is quite another on a finer mesh. Use a finer grid.");
        if (model is { Chern.Values: not null } && chern.Values is null)
            run.Remarks.Note($"The gap is open, so 'wanniergpu topology' gives the integers, with no grid to choose.");

        var z2 = Z2Invariant.RuledOut(states.Spinors, chern) ?? model?.Z2 ?? Z2Invariant.Measure(
            flows.Count > 0 ? flows : WilsonLoops.Measure(space.Links), space.Flux, space.Subspace is null ? states.Energies : null);
        return Of(chern, z2, (states.Spinors || model is not null) && space.Subspace is null, run) with { Flows = flows, Gap = model?.Gap };
    }

    /// <summary>The integers of a model alone, with no functions.</summary>
    public static WannierResult Survey(ModelProblem problem, Device device, RunMonitor monitor)
    {
        var (bands, neighbours) = (problem.Validate(), problem.Embedded().FindNeighbours());
        return device.Run(problem.Footprint(neighbours, keepsOverlaps: false), place =>
        {
            var run = new Run(new(), monitor, Remarks.Of(place.Warning));
            monitor.Enter("topology");
            using var states = new ModelStates(bands, place.Executor);
            var found = ModelTopology.Of(states, problem.Grid, problem.HasSpinors, null, monitor.Cancellation);
            var topology = Of(found.Chern, found.Z2, explainsZ2: true, run) with { Gap = found.Gap };
            return new WannierResult(place.Name, neighbours, bands.Count, topology, run.Remarks)
            {
                Explanation = topology.Chern is not { } numbers ? $"The bands are not isolated: {topology.Doubt}."
                    : topology.IsTrivial ? null : Obstruction(numbers),
            };
        });
    }

    /// <summary>Why no functions are to be built, or null if they are.</summary>
    public static string? Refusal(Invariants topology, Space space, GivenStart given, Run run)
    {
        if (topology.IsTrivial)
            return null;

        // Joint steps leave a tear only where they can do no better, and the search says so. If nothing was free, the doubt stands.
        var isJoint = space.Course?.Method == Disentanglement.Joint;
        if (topology.Chern is null && isJoint && !space.Course!.IsForced)
            return null;

        // Projections give functions all the same, unless the material itself is known to forbid them.
        var hasOrbitals = given.Gauge is not null && (!isJoint || space.Earlier!.FromProjections);
        if (hasOrbitals && (topology.Chern is null || space.Subspace is not null))
        {
            run.Remarks.Warnings.Add(topology.Chern is { } found
                ? $"The disentangled subspace has the Chern numbers {found}, so its functions cannot be well localised."
                : $"The Chern numbers are unknown, and the functions may be poorly localised: {topology.Doubt}.");
            return null;
        }

        var another = "Another may do: try other windows, more bands, a finer grid, "
            + (given.Rank is null ? "or projections." : "other projections, or the start 'column'.");
        return (topology.Chern, space.Subspace) switch
        {
            ({ } numbers, null) => Obstruction(numbers),
            (null, null) =>
                $"The bands are not isolated, or the grid is too coarse to tell: {topology.Doubt}. "
                + "Check the choice of bands, or use a finer grid.",
            ({ } numbers, _) => $"The disentangled subspace has the Chern numbers {numbers}, and so no localised functions. {another}",
            _ => $"The disentangled subspace is not smooth: {topology.Doubt}. {another}",
        };
    }

    private static string Obstruction(Int3 numbers) =>
        $"The Chern numbers are {numbers}, so these bands have no localised Wannier functions. Add the bands that cancel them.";

    private static Invariants Of(ChernNumbers chern, Z2Invariant z2, bool explainsZ2, Run run)
    {
        if (z2.Reason is { } reason && explainsZ2)
            run.Remarks.Notes.Add(reason);
        return new Invariants(chern.Values, chern.Doubt, z2.Values is null ? null : new Z2Indices(z2.Values), []);
    }
}
