using WannierGpu.Gauges;

namespace WannierGpu.Pipeline;

/// <summary>The start that the user brought, if it is of use: the gauge of a checkpoint, or orthonormalised projections.</summary>
/// <param name="Gauge">Unitary, and owned by this; null if there is none.</param>
/// <param name="SmallestProjection">The smallest singular value of the projections, if there are any.</param>
internal sealed record GivenStart(Batch? Gauge, double? SmallestProjection = null) : IDisposable
{
    /// <exception cref="InputException">The projections must be used, and are singular.</exception>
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

        // Where a disentangled subspace is too rough for the homotopy, even poor projections do better.
        run.Monitor.Enter("gauge");
        var rank = ProjectionRank.Of(overlaps.Executor, gauge);
        var finding = FormattableString.Invariant($"smallest singular value is {rank.Smallest:0.00e0}, at k = {overlaps.Grid[rank.Point]}");
        var dispensable = rank.IsLost && run.Options.Start == StartingGauge.Auto;
        var needed = topology.Chern is null && space.Subspace is not null;
        var usable = (needed || !dispensable) && overlaps.Executor.Orthonormalise(gauge).Converged;
        if (!usable && dispensable)
        {
            run.Remarks.Warn($"The projections lose rank: their {finding}. The homotopy is used in their place.");
            gauge.Dispose();
            return new GivenStart(null, rank.Smallest);
        }

        if (!usable)
            throw new InputException($"The projections give no gauge: their {finding}. Choose other orbitals, or the start 'column'.");
        if (rank.IsLost)
            run.Remarks.Warn($"The projections lose rank: their {finding}. The functions may be poorly localised.");
        else
            run.Remarks.Note($"The projections' {finding}.");
        return new GivenStart(gauge, rank.Smallest);
    }

    public void Dispose() => Gauge?.Dispose();
}
