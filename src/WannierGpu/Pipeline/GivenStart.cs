using WannierGpu.Gauges;

namespace WannierGpu.Pipeline;

/// <summary>The start that the user brought, if it is of use: the gauge of a checkpoint, or orthonormalised projections.</summary>
/// <param name="Gauge">Unitary, and owned by this; null if there is none.</param>
/// <param name="Rank">That of the projections, if there are any.</param>
internal sealed record GivenStart(Batch? Gauge, ProjectionRank? Rank = null) : IDisposable
{
    public bool IsLost => Rank is { IsLost: true };

    public static GivenStart Of(Space space, Invariants topology, Run run)
    {
        var (overlaps, earlier) = (space.Overlaps, space.Earlier);
        if ((earlier?.Gauge ?? space.Projections) is not { } field)
            return new GivenStart(Gauge: null);

        var gauge = overlaps.Upload(field, earlier is null && space.States.IsReal);
        if (earlier is not null)
        {
            overlaps.Executor.Orthonormalise(gauge);
            return new GivenStart(gauge);
        }

        // With no iterations the user wants these very orbitals. Where the topology is in doubt, the homotopy is no safer than they are.
        run.Monitor.Enter("gauge");
        var rank = ProjectionRank.Of(overlaps.Executor, gauge);
        var finding = FormattableString.Invariant($"smallest singular value is {rank.Smallest:0.00e0}, at k = {overlaps.Grid[rank.Point]}");
        if (rank.IsLost && run.Options is { Start: StartingGauge.Auto, Convergence.MaxIterations: > 0 } && topology.IsTrivial)
        {
            run.Remarks.Warn($"The projections lose rank: their {finding}. The homotopy is used in their place.");
            gauge.Dispose();
            return new GivenStart(null, rank);
        }

        Completion.Unitary(overlaps, gauge, space.States.IsReal);
        if (rank.IsLost)
            run.Remarks.Warn($"The projections lose rank: their {finding}. The functions may be poorly localised.");
        else
            run.Remarks.Note($"The projections' {finding}.");
        return new GivenStart(gauge, rank);
    }

    public void Dispose() => Gauge?.Dispose();
}
