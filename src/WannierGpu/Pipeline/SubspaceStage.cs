using WannierGpu.Localisation;
using WannierGpu.Pipeline.Sources;
using WannierGpu.Subspaces;

namespace WannierGpu.Pipeline;

/// <summary>Reduces entangled bands to a subspace, after which they are treated as isolated ones.</summary>
internal static class SubspaceStage
{
    public static Space Choose(States states, Run run)
    {
        if (states.Entanglement is not { } settings)
            return new Space(states);

        var (bands, energies) = (states.Overlaps, states.Energies!);
        settings.Convergence.Validate();
        if (settings.Mixing is not (> 0 and <= 1))
            throw new InputException(
                FormattableString.Invariant($"The mixing must be above 0 and at most 1, but it is {settings.Mixing}."));

        run.Monitor.Enter("disentangle");
        using var disentangler = new Disentangler(bands, settings, energies, states.IsReal);
        using var projections = states.Projections is null ? null : bands.Upload(states.Projections, states.IsReal);
        using var start = states.Subspace is { } earlier ? bands.Upload(earlier.States) : Span(bands, projections, disentangler);
        if (start is null)
        {
            disentangler.StartFromEnergies(energies);
            run.Remarks.Note($"The subspace is chosen by smoothness alone. Check its bands outside the frozen window.");
        }
        else
        {
            disentangler.StartFrom(start);
        }

        var course = Iterate(disentangler, bands, settings.Convergence, run);
        disentangler.DiagonaliseEnergies(energies);
        using var within = projections is null ? null : bands.NewField(settings.Functions, settings.Functions);
        if (within is not null)
            bands.Chain().MultiplyAdjoint(disentangler.States, projections!, within).Run();
        return new Space(states, bands.Rotated(disentangler.States))
        {
            Subspace = disentangler.Download(),
            Projections = within?.ToField(),
            Course = course,
        };
    }

    /// <summary>An orthonormal basis of the projections within the outer window, or null if there is none.</summary>
    private static Batch? Span(ResidentOverlaps bands, Batch? projections, Disentangler disentangler)
    {
        if (projections is null)
            return null;

        var span = bands.Copy(projections);
        disentangler.KeepToWindow(span);
        if (bands.Executor.Orthonormalise(span).Converged)
            return span;
        span.Dispose();
        return null;
    }

    private static SubspaceCourse Iterate(Disentangler disentangler, ResidentOverlaps bands, Convergence convergence, Run run)
    {
        List<double> history = [disentangler.Evaluate()];
        var quiet = 0;
        while (quiet < convergence.Window && history.Count <= convergence.MaxIterations)
        {
            disentangler.Advance();
            history.Add(disentangler.Evaluate());
            quiet = Math.Abs(history[^1] - history[^2]) <= convergence.Tolerance * Math.Abs(history[^1]) ? quiet + 1 : 0;
            run.Monitor.Iterated(history.Count - 1, history[^1], () => Snapshot(disentangler, bands), midway: true);
        }

        if (quiet < convergence.Window && convergence.MaxIterations > 0)
            run.Remarks.Warn($"Disentanglement had not converged at its limit of {convergence.MaxIterations} iterations (dis_num_iter).");
        return new SubspaceCourse(history, quiet == convergence.Window);
    }

    private static WannierFunctions Snapshot(Disentangler disentangler, ResidentOverlaps bands)
    {
        using var overlaps = bands.Rotated(disentangler.States);
        using var rotated = new RotatedOverlaps(overlaps, real: false);
        using var identity = overlaps.NewField(overlaps.Size, overlaps.Size);
        overlaps.Chain().Fill(identity, 1).Run();
        return new WannierFunctions(identity.ToField(), disentangler.Download(), overlaps.Download(), rotated.Measure(identity));
    }
}
