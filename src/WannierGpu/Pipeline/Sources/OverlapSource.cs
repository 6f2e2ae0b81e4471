using WannierGpu.Subspaces;
using WannierGpu.Symmetry;

namespace WannierGpu.Pipeline.Sources;

/// <summary>The overlaps of a seed, and the subspace at which an interrupted disentanglement had arrived, if any.</summary>
internal sealed class OverlapSource(WannierProblem problem, Subspace? earlier = null) : ISource
{
    public Footprint Plan(WannierOptions options)
    {
        problem.Validate();
        options.Validate(hasProjections: problem.Projections is not null);
        var (neighbours, bands) = (problem.Overlaps.Neighbours, problem.Overlaps.Bands);
        return new Footprint(neighbours.Grid.Count, neighbours.Count, bands, Rungs.Most(problem.Functions, bands), HostCopies: 1);
    }

    public States Load(Executor executor, Run run)
    {
        run.Monitor.Enter("upload");
        var overlaps = ResidentOverlaps.From(problem.Overlaps, executor);
        var fault = problem.OverlapFault ?? ((k, cause) =>
            new InputException(k is { } point ? $"At k = {overlaps.Grid[point]}, {cause}" : $"In these overlaps, {cause}"));
        if (SingularValues.Check(overlaps, fault) is { } warning)
            run.Remarks.Warnings.Add(warning);
        return new States(overlaps, problem.Atoms)
        {
            Fault = fault,
            IsReal = problem.IsReal,
            Spinors = problem.Spinors,
            Energies = problem.Energies,
            Projections = run.Options.Start is StartingGauge.Column or StartingGauge.Logarithm ? null : problem.Projections,
            Orbitals = problem.Projections,
            Symmetry = problem.Symmetry is { } symmetry ? new ResidentSymmetry(symmetry, overlaps) : null,
            Entanglement = problem.Entanglement,
            Subspace = earlier,
        };
    }
}
