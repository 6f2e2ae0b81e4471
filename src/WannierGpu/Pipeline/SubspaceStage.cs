using WannierGpu.Gauges;
using WannierGpu.Localisation;
using WannierGpu.Pipeline.Sources;
using WannierGpu.Subspaces;
using WannierGpu.Symmetry;

namespace WannierGpu.Pipeline;

/// <summary>The ways to reduce entangled bands to a subspace, after which they are treated as isolated ones.</summary>
internal static class SubspaceStage
{
    /// <summary>Souza, Marzari and Vanderbilt's, to convergence.</summary>
    public static Space Smoothest(States states, Run run)
    {
        var (bands, marks) = (states.Overlaps, states.Marks(states.Entanglement!));
        run.Monitor.Enter("disentangle");
        using var disentangler = new Disentangler(bands, states.Entanglement!, marks, states.IsReal);
        using var projections = states.Projections is null ? null : bands.Upload(states.Projections, states.IsReal);
        if (!Start(disentangler, states, projections))
            run.Remarks.Note($"The subspace is chosen by smoothness alone. Check its bands outside the frozen window.");
        return Converge(disentangler, states, marks, projections, run);
    }

    /// <summary>The bands, or their smoothest subspace with the functions' symmetry, with symmetric projections.</summary>
    /// <exception cref="InputException">The bands, the windows or the overlaps lack that symmetry.</exception>
    public static Space Adapted(States states, ResidentSymmetry symmetry, Run run)
    {
        var (bands, executor, size) = (states.Overlaps, states.Overlaps.Executor, states.Projections!.Columns);
        run.Monitor.Enter("symmetrise");
        var marks = states.Entanglement is { } settings ? states.Marks(settings) : new double[bands.Grid.Count * bands.Size];
        if (SymmetryCheck.Levels(symmetry.Group, states.Energies, marks, size) is > 0 and var dropped)
            run.Remarks.Note($"{dropped} of the highest states at the irreducible points are parts of levels, and are not used.");

        using Batch projections = bands.Upload(states.Projections), reduced = executor.NewBatch(symmetry.Layout, bands.Size, size);
        using var usable = executor.NewRows(bands.Layout, Array.ConvertAll(marks, mark => mark < 0 ? 0.0 : 1.0));
        bands.Chain().MultiplyElements(projections, usable.View.Transposed, projections).Run();
        symmetry.Reduce(projections, isFrames: true, reduced);
        if (ProjectionRank.Of(executor, reduced) is { IsLost: true } rank)
        {
            throw symmetry.Group.Fault(null, rank.Point, "the bands that may be used lack some symmetry of the orbitals. " +
                "Widen the outer window, or choose other orbitals.");
        }

        symmetry.Expand(reduced, isFrames: true, projections);
        var frames = bands.Copy(projections);
        executor.Orthonormalise(frames);
        SymmetryCheck.Overlaps(symmetry, bands, frames);
        if (states.Entanglement is null)
        {
            frames.Dispose();
            return new Space(states) { Projections = projections.ToField() };
        }

        run.Monitor.Enter("disentangle");
        using var disentangler = new SymmetricDisentangler(bands, symmetry, marks, states.Entanglement.Mixing, frames);
        return Converge(disentangler, states, marks, projections, run);
    }

    /// <summary>Subspace and gauge at once: from the functions of an earlier result, if it has any.</summary>
    public static Space Joint(States states, WannierResult? earlier, Run run)
    {
        using var search = Attempts.JointStarts(states, states.Entanglement!, earlier, run);
        return Spanned(states, search, [], run);
    }

    /// <summary>The span of a joint search's frames, with the gauge that they have in it.</summary>
    public static Space Spanned(States states, JointSearch search, IReadOnlyList<Candidate> candidates, Run run)
    {
        if (search.Limit > 0)
            Search.Remark(search.Best!.Ending, $"{search.Limit} iterations (num_iter + dis_num_iter)", run);
        var (bands, course) = (states.Overlaps, search.Course);
        using var basis = EnergyBasis.Of(bands, search.Frames, states.Energies!);
        var gauge = Within(bands, basis, search.Frames);
        return new Space(states, bands.Rotated(basis))
        {
            Subspace = EnergyBasis.Download(basis, search.Marks),
            Windows = search.Settings,
            Projections = null,
            Earlier = new EarlierGauge(gauge, null, course.Start == StartingGauge.Projections, IsFinal: true) { Course = course },
            Course = new SubspaceCourse(Disentanglement.Joint, [], Converged: true)
            {
                Candidates = candidates,
                IsForced = WindowMarks.LeaveNoChoice(search.Marks, bands.Size, search.Settings.Functions),
            },
        };
    }

    /// <summary>Starts from an earlier subspace, the projections or the energies, and says whether it was one of the first two.</summary>
    public static bool Start(Disentangler disentangler, States states, Batch? projections)
    {
        if (states.Subspace is { } earlier && earlier.States.Columns == disentangler.States.Columns)
        {
            using var columns = states.Overlaps.Upload(earlier.States);
            disentangler.StartFrom(columns);
            return true;
        }

        if (projections is null)
            disentangler.StartFromEnergies(states.Energies!);
        else
            disentangler.StartFromProjections(projections);
        return projections is not null;
    }

    /// <summary>Frames as a checkpoint holds them: as the basis of their span, with the identity for a gauge.</summary>
    public static WannierFunctions Snapshot(ResidentOverlaps bands, Batch frames, double[] marks)
    {
        using var overlaps = bands.Rotated(frames);
        using var rotated = new RotatedOverlaps(overlaps, real: false);
        using var identity = overlaps.NewField(overlaps.Size, overlaps.Size);
        overlaps.Chain().Fill(identity, 1).Run();
        return new WannierFunctions(
            identity.ToField(), EnergyBasis.Download(frames, marks), overlaps.Download(), rotated.Measure(identity));
    }

    private static Space Converge(ISubspaceIteration iteration, States states, double[] marks, Batch? projections, Run run)
    {
        var (bands, limits, quiet) = (states.Overlaps, states.Entanglement!.Convergence, 0);
        List<double> history = [iteration.Evaluate()];
        while (quiet < limits.Window && history.Count <= limits.MaxIterations)
        {
            iteration.Advance();
            history.Add(iteration.Evaluate());
            quiet = Math.Abs(history[^1] - history[^2]) <= limits.Tolerance * Math.Abs(history[^1]) ? quiet + 1 : 0;
            run.Monitor.Iterated(history.Count - 1, history[^1], () => Snapshot(bands, iteration.States, marks), midway: true);
        }

        if (quiet < limits.Window && limits.MaxIterations > 0)
            run.Remarks.Warn($"Disentanglement had not converged at its limit of {limits.MaxIterations} iterations (dis_num_iter).");

        using var basis = EnergyBasis.Of(bands, iteration.States, states.Energies!);
        return new Space(states, bands.Rotated(basis))
        {
            Subspace = EnergyBasis.Download(basis, marks),
            Windows = states.Entanglement,
            Projections = projections is null ? null : Within(bands, basis, projections),
            Course = new SubspaceCourse(Disentanglement.Smv, history, quiet == limits.Window),
        };
    }

    /// <summary>The coefficients of some columns in a basis.</summary>
    public static MatrixField Within(ResidentOverlaps bands, Batch basis, Batch columns)
    {
        using var within = bands.NewField(basis.Columns, basis.Columns);
        bands.Chain().MultiplyAdjoint(basis, columns, within).Run();
        return within.ToField();
    }
}
