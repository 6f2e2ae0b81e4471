using WannierGpu.Symmetry;

namespace WannierGpu.Pipeline.Sources;

/// <summary>The functions of an earlier run, whose overlaps are those of <paramref name="problem"/>.</summary>
internal sealed class CheckpointSource(WannierProblem problem, Subspace? subspace, EarlierGauge earlier) : ISource
{
    public Footprint Plan(WannierOptions options)
    {
        options.Accuracy.Validate();
        return new(earlier.Gauge.Count, problem.Overlaps.Neighbours.Count, earlier.Gauge.Rows, earlier.Gauge.Rows, HostCopies: 1);
    }

    /// <summary>The overlaps are in their own gauge, which is undone so that the new gauge refers to the same states as the old.</summary>
    public States Load(Executor executor, Run run)
    {
        run.Monitor.Enter("upload");
        using var rotated = ResidentOverlaps.From(problem.Overlaps, executor);
        using Batch gauge = rotated.Upload(earlier.Gauge), inverse = executor.NewBatchLike(gauge);
        executor.Orthonormalise(gauge);
        rotated.Chain().Adjoint(gauge, inverse).Run();
        return new States(rotated.Rotated(inverse), problem.Atoms)
        {
            IsReal = problem.IsReal,
            Spinors = problem.Spinors,
            Energies = problem.Energies,
            Symmetry = problem.Symmetry is { } symmetry ? new ResidentSymmetry(symmetry, rotated) : null,
            Subspace = subspace,
            EarlierWindows = problem.EarlierWindows,
            Earlier = earlier,
        };
    }
}
