using WannierGpu.Models;
using WannierGpu.Topology;

namespace WannierGpu.Pipeline;

/// <summary>Measures the invariants of the bands, and decides whether Wannier functions exist.</summary>
internal static class TopologyStage
{
    /// <summary>
    /// A model can be looked at more closely than its grid allows: its gap is known, and a finer grid can confirm the integers.
    /// </summary>
    public static Invariants Measure(Space space, Run run)
    {
        run.Monitor.Enter("topology");
        var (states, size) = (space.States, space.Overlaps.Grid.Size);
        var chern = ChernOf(space);
        var flows = run.Options.Diagnostics && chern.Values is not null ? WilsonLoops.Measure(space.Links) : [];
        var finer = ConfirmingGrid.For(size, mustBeEven: states.Spinors);
        (chern, var z2) = space.Spectrum is not null && states.Model is { } model && chern.Values is not null && finer != size
            ? Confirm(model, space, chern, finer, run)
            : (chern, Z2Of(space, chern, flows));
        if (z2.Reason is { } reason && (states.Spinors || space.Spectrum is not null) && space.Subspace is null)
            run.Remarks.Notes.Add(reason);
        return new Invariants(chern.Values, chern.Doubt, z2.Values is null ? null : new Z2Indices(z2.Values), flows);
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

        // A disentangled subspace is only as smooth as its windows allow, and projections give it functions all the same.
        if (topology.Chern is null && given.Gauge is not null && (!isJoint || space.Earlier!.FromProjections)
            && (space.Earlier is not null || space.Subspace is not null || run.Options.Start == StartingGauge.Projections))
        {
            run.Remarks.Warn($"The Chern numbers are unknown: {topology.Doubt}.");
            return null;
        }

        var another = "Another may do: try other windows, more bands, a finer grid, "
            + (given.SmallestProjection is null ? "or projections." : "other projections, or the start 'column'.");
        return (topology.Chern, space.Subspace) switch
        {
            ({ } numbers, null) =>
                $"The Chern numbers are {numbers}, so these bands have no localised Wannier functions. Add the bands that cancel them.",
            (null, null) =>
                $"The bands are not isolated, or the grid is too coarse to tell: {topology.Doubt}. "
                + "Check the choice of bands, or use a finer grid."
                + (given.Gauge is not null ? " The start 'amn' goes on from the projections regardless." : ""),
            ({ } numbers, _) => $"The disentangled subspace has the Chern numbers {numbers}, and so no localised functions. {another}",
            _ => $"The disentangled subspace is not smooth: {topology.Doubt}. {another}",
        };
    }

    private static ChernNumbers ChernOf(Space space) =>
        space.Spectrum?.Doubt(space.States.Model!) ?? ChernNumbers.Measure(space.Links, space.Flux);

    private static Z2Invariant Z2Of(Space space, ChernNumbers chern, List<WilsonFlow> flows) =>
        !space.States.Spinors ? Z2Invariant.Spinless
        : chern.Values is null ? Z2Invariant.Absent($"the bands are in doubt")
        : chern.Values != default(Int3) ? Z2Invariant.Absent($"time reversal does not hold, for a Chern number is not zero")
        : Z2Invariant.Measure(
            flows.Count > 0 ? flows : WilsonLoops.Measure(space.Links), space.Flux, space.Subspace is null ? space.States.Energies : null);

    private static (ChernNumbers, Z2Invariant) Confirm(ModelStates model, Space space, ChernNumbers coarse, Int3 size, Run run)
    {
        var (overlaps, spectrum) = model.Overlaps(NeighbourSearch.Find(model.Bands.Model.Cell, new KGrid(size)), run.Monitor.Cancellation);
        using var finer = new Space(space.States with { Energies = spectrum.Energies, Spectrum = spectrum }, overlaps);
        var chern = ChernOf(finer);
        if (chern.Values is null)
            chern = chern with { Doubt = $"{chern.Doubt}, on the grid {size}, which was used as a check" };
        else if (chern.Values != coarse.Values)
            chern = ChernNumbers.Doubted($"the Chern numbers are not the same on the grid {size}, which was used as a check");
        else if (overlaps.Grid.SampledAxes() is [var axis] && Math.Cos(space.Flux.AlongLine(axis) - finer.Flux.AlongLine(axis)) < 0)
            run.Remarks.Warn($"The centres are wrong, for the chain's Berry phase is quite another on the grid {size}. Use a finer grid.");
        return (chern, Z2Of(finer, chern, []));
    }
}
