using WannierGpu.Bloch;
using WannierGpu.Lattice;
using WannierGpu.Models;
using WannierGpu.Topology;

namespace WannierGpu.Pipeline;

/// <summary>Measures the invariants of the bands, decides whether Wannier functions exist, and keeps what the homotopy needs.</summary>
internal sealed class TopologyStage : IDisposable
{
    private readonly ResidentOverlaps _overlaps;
    private readonly Calculation _run;
    private Links? _links;
    private ChernNumbers _chern;

    private TopologyStage(ResidentOverlaps overlaps, Calculation run)
    {
        run.Monitor.Enter("topology");
        (_overlaps, _run) = (overlaps, run);
        Flux = new BerryFlux(Links);
        _chern = ChernNumbers.Measure(Links, Flux);
    }

    /// <summary>Built again if they are needed after <see cref="Dispose"/>, which frees their memory for the minimiser.</summary>
    public Links Links => _links ??= new Links(_overlaps);

    public BerryFlux Flux { get; }

    /// <summary>Whether the Chern numbers are trusted and zero.</summary>
    public bool IsTrivial => _chern.Values == default(Int3);

    /// <summary>
    /// Whether this is a disentangled subspace that is too rough for the homotopy, so that even poor projections do better.
    /// </summary>
    public bool NeedsProjections => _chern.Values is null && _run.Subspace is not null;

    private string OtherSubspace => "Another may do: try other windows, more bands, a finer grid, "
        + (_run.Result.SmallestProjection is null ? "or projections." : "other projections, or the start 'column'.");

    public static TopologyStage Run(ResidentOverlaps overlaps, bool spinors, IReadOnlyList<double>? energies, Calculation run)
    {
        var stage = new TopologyStage(overlaps, run);
        stage.MeasureFlows();
        if (spinors)
            stage.Record(stage.Z2(run.Result.Flows, energies));
        return stage;
    }

    /// <summary>
    /// A model can be looked at more closely than its grid allows: its gap is known, and a finer grid can confirm the integers.
    /// </summary>
    public static TopologyStage Run(ModelStates states, ResidentOverlaps overlaps, ModelSpectrum spectrum, Calculation run)
    {
        var stage = new TopologyStage(overlaps, run);
        stage._chern = spectrum.Doubt(states) ?? stage._chern;
        stage.MeasureFlows();

        var (model, size) = (states.Bands.Model, overlaps.Grid.Size);
        foreach (var axis in model.PeriodicAxes)
        {
            if (size[axis] == 1)
                run.Warn($"There are hoppings along a{axis + 1}, but only one k-point: the results hold for k{axis + 1} = 0 alone.");
        }

        var spinors = model.Spinors ?? states.Bands.Count % 2 == 0;
        var finer = ConfirmingGrid.For(size, mustBeEven: spinors);
        if (stage._chern.Values is null || finer == size)
            stage.Record(spinors ? stage.Z2(run.Result.Flows, spectrum.Energies) : Z2Invariant.Spinless);
        else
            stage.Confirm(states, finer, spinors);
        return stage;
    }

    /// <summary>Records the verdict, and says whether to go on.</summary>
    /// <param name="hasProjections">Whether there is a start that needs no homotopy.</param>
    /// <param name="insisted">Whether that start is to be used even if the bands are in doubt.</param>
    public bool Allows(bool hasProjections, bool insisted = false)
    {
        var result = _run.Result;
        result.Chern = _chern.Values;
        if (IsTrivial)
            return true;

        // A disentangled subspace is only as smooth as its windows allow, and projections give it functions all the same.
        if (_chern.Values is null && hasProjections
            && (insisted || NeedsProjections || _run.Options.Start == StartingGauge.Projections))
        {
            _run.Warn($"The Chern numbers are unknown: {_chern.Doubt}.");
            return true;
        }

        (result.Status, result.Converged) = (_chern.Values is null ? WannierStatus.Unresolved : WannierStatus.Obstructed, false);
        result.Explanation = Explain(hasProjections);
        return false;
    }

    public void Dispose()
    {
        _links?.Dispose();
        _links = null;
    }

    private string Explain(bool hasProjections) => (_chern.Values, _run.Subspace) switch
    {
        ({ } numbers, null) =>
            $"The Chern numbers are {numbers}, so these bands have no localised Wannier functions. Add the bands that cancel them.",
        (null, null) =>
            $"The bands are not isolated, or the grid is too coarse to tell: {_chern.Doubt}. "
            + "Check the choice of bands, or use a finer grid."
            + (hasProjections ? " The start 'amn' goes on from the projections regardless." : ""),
        ({ } numbers, _) => $"The disentangled subspace has the Chern numbers {numbers}, and so no localised functions. {OtherSubspace}",
        _ => $"The disentangled subspace is not smooth: {_chern.Doubt}. {OtherSubspace}",
    };

    private void MeasureFlows()
    {
        if (_run.Options.Diagnostics && _chern.Values is not null)
            _run.Result.Flows = WilsonFlow.Measure(Links);
    }

    private Z2Invariant Z2(IReadOnlyList<WilsonFlow> flows, IReadOnlyList<double>? energies) =>
        _chern.Values is null ? Z2Invariant.Absent($"the bands are in doubt")
        : !IsTrivial ? Z2Invariant.Absent($"time reversal does not hold, for a Chern number is not zero")
        : Z2Invariant.Measure(flows.Count > 0 ? flows : WilsonFlow.Measure(Links), Flux, energies);

    private void Record(Z2Invariant z2)
    {
        _run.Result.Z2 = z2.Values is null ? null : new Z2Indices(z2.Values);
        if (z2.Reason is { } reason)
            _run.Result.NoteList.Add(reason);
    }

    private void Confirm(ModelStates states, Int3 size, bool spinors)
    {
        var (overlaps, spectrum) =
            states.Overlaps(NeighbourSearch.Find(states.Bands.Model.Cell, new KGrid(size)), _run.Monitor.Cancellation);
        using (overlaps)
        {
            using var finer = new TopologyStage(overlaps, _run);
            var chern = spectrum.Doubt(states) ?? finer._chern;
            if (chern.Values is null)
                _chern = chern with { Doubt = $"{chern.Doubt}, on the grid {size}, which was used as a check" };
            else if (chern.Values != _chern.Values)
                _chern = ChernNumbers.Doubted($"the Chern numbers are not the same on the grid {size}, which was used as a check");
            else if (overlaps.Grid.SampledAxes() is [var axis] && Math.Cos(Flux.AlongLine(axis) - finer.Flux.AlongLine(axis)) < 0)
                _run.Warn($"The centres are wrong, for the chain's Berry phase is quite another on the grid {size}. Use a finer grid.");
            Record(!spinors ? Z2Invariant.Spinless : (_chern.Values is null ? this : finer).Z2([], spectrum.Energies));
        }
    }
}
