using WannierGpu.Bloch;
using WannierGpu.Gauges;
using WannierGpu.Kernels;

namespace WannierGpu.Pipeline;

/// <summary>Decides whether the user's projections can serve as a start.</summary>
internal static class ProjectionStage
{
    /// <summary>The projections on the device, or null if there are none or another start is asked for.</summary>
    public static Batch? Upload(WannierProblem problem, ResidentOverlaps overlaps, Calculation run)
    {
        if (problem.Projections is null || run.Options.Start is StartingGauge.Column or StartingGauge.Logarithm)
            return null;

        var projections = overlaps.Upload(problem.Projections);
        if (run.IsReal)
            overlaps.Chain().RealPart(projections, projections).Run();
        return projections;
    }

    /// <summary>
    /// Takes over A and returns A (A†A)^(−1/2), or null with a warning if the projections lose rank and are neither asked for nor needed.
    /// </summary>
    /// <exception cref="InputException">They must be used, and are singular.</exception>
    public static Batch? Orthonormalise(ResidentOverlaps overlaps, Batch? projections, bool needed, Calculation run)
    {
        if (projections is null)
            return null;

        run.Monitor.Enter("gauge");
        var rank = ProjectionRank.Of(overlaps.Executor, projections);
        run.Result.SmallestProjection = rank.Smallest;
        var finding = FormattableString.Invariant($"smallest singular value is {rank.Smallest:0.00e0}, at k = {overlaps.Grid[rank.Point]}");
        var dispensable = rank.IsLost && run.Options.Start == StartingGauge.Auto;
        var usable = (needed || !dispensable) && overlaps.Executor.Orthonormalise(projections).Converged;
        if (!usable && dispensable)
        {
            run.Warn($"The projections lose rank: their {finding}. The homotopy is used in their place.");
            projections.Dispose();
            return null;
        }

        if (!usable)
            throw new InputException($"The projections give no gauge: their {finding}. Choose other orbitals, or the start 'column'.");
        if (rank.IsLost)
            run.Warn($"The projections lose rank: their {finding}. The functions may be poorly localised.");
        else
            run.Note($"The projections' {finding}.");
        return projections;
    }
}
