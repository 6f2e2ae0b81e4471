using WannierGpu.Bloch;
using WannierGpu.Kernels;
using WannierGpu.Localisation;
using WannierGpu.Subspaces;

namespace WannierGpu.Pipeline;

/// <summary>Reduces entangled bands to a subspace, after which they are treated as isolated ones.</summary>
internal static class DisentanglementStage
{
    /// <summary>Takes over the overlaps and projections of the bands, and returns those of the subspace.</summary>
    public static (ResidentOverlaps Overlaps, Batch? Projections, Calculation Run) Run(
        WannierProblem problem, ResidentOverlaps bands, Batch? projections, Calculation run)
    {
        var (settings, energies) = (problem.Entanglement!, problem.Energies!);
        settings.Convergence.Validate();
        if (settings.Mixing is not (> 0 and <= 1))
            throw new InputException(
                FormattableString.Invariant($"The mixing must be above 0 and at most 1, but it is {settings.Mixing}."));

        run.Monitor.Enter("disentangle");
        using var disentangler = new Disentangler(bands, settings, energies, run.IsReal);
        using var start = problem.StartingSubspace is { } earlier ? bands.Upload(earlier.States) : Span(bands, projections, disentangler);
        if (start is null)
        {
            disentangler.StartFromEnergies(energies);
            run.Note($"The subspace is chosen by smoothness alone, with no projections. Check its bands outside the frozen window.");
        }
        else
        {
            disentangler.StartFrom(start);
        }

        Iterate(disentangler, bands, settings.Convergence, run);
        disentangler.DiagonaliseEnergies(energies);

        using (bands)
        using (projections)
        {
            var within = projections is null ? null : bands.NewField(settings.Functions, settings.Functions);
            if (within is not null)
                bands.Chain().MultiplyAdjoint(disentangler.States, projections!, within).Run();
            return (bands.Rotated(disentangler.States), within, run with { Subspace = disentangler.Download() });
        }
    }

    /// <summary>An orthonormal basis of the projections within the outer window, or null if there is none.</summary>
    private static Batch? Span(ResidentOverlaps bands, Batch? projections, Disentangler disentangler)
    {
        if (projections is null)
            return null;

        var span = bands.Executor.NewBatchLike(projections);
        bands.Chain().Copy(projections, span).Run();
        disentangler.KeepToWindow(span);
        if (bands.Executor.Orthonormalise(span).Converged)
            return span;
        span.Dispose();
        return null;
    }

    private static void Iterate(Disentangler disentangler, ResidentOverlaps bands, Convergence convergence, Calculation run)
    {
        var history = run.Result.InvariantHistory;
        Action? save = run.Options.Checkpoint is { } checkpoint ? () => checkpoint(Snapshot(disentangler, bands), true) : null;
        history.Add(disentangler.Evaluate());
        for (var quiet = 0; quiet < convergence.Window;)
        {
            if (history.Count > convergence.MaxIterations)
            {
                run.Result.Converged = false;
                if (convergence.MaxIterations > 0)
                    run.Warn($"Disentanglement had not converged at its limit of {convergence.MaxIterations} iterations (dis_num_iter).");
                return;
            }

            disentangler.Advance();
            history.Add(disentangler.Evaluate());
            quiet = Math.Abs(history[^1] - history[^2]) <= convergence.Tolerance * Math.Abs(history[^1]) ? quiet + 1 : 0;
            run.Monitor.Iterated(history.Count - 1, history[^1], run.Options.CheckpointInterval, save);
        }
    }

    private static WannierFunctions Snapshot(Disentangler disentangler, ResidentOverlaps bands)
    {
        using var overlaps = bands.Rotated(disentangler.States);
        using var functional = new SpreadFunctional(overlaps, real: false);
        using var identity = overlaps.NewField(overlaps.Size, overlaps.Size);
        overlaps.Chain().Fill(identity, 1).Run();
        functional.Rotate(identity);
        return new WannierFunctions(identity.ToField(), disentangler.Download(), overlaps.Download(), functional.Measure());
    }
}
