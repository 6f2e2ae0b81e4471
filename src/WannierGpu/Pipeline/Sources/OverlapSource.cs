namespace WannierGpu.Pipeline.Sources;

/// <summary>The overlaps of a seed, and the subspace at which an interrupted disentanglement had arrived, if any.</summary>
internal sealed class OverlapSource(WannierProblem problem, Subspace? earlier = null) : ISource
{
    public Footprint Plan(WannierOptions options)
    {
        problem.Validate();
        options.Validate(hasProjections: problem.Projections is not null);
        var neighbours = problem.Overlaps.Neighbours;
        return new Footprint(neighbours.Grid.Count, neighbours.Count, problem.Overlaps.Bands, problem.Functions, HostCopies: 1);
    }

    public States Load(Executor executor, Run run)
    {
        run.Monitor.Enter("upload");
        var overlaps = ResidentOverlaps.From(problem.Overlaps, executor);
        SingularValues.RequireCredible(overlaps, problem.OverlapFault);
        return new States(overlaps, problem.Atoms)
        {
            IsReal = problem.IsReal,
            Spinors = problem.Spinors,
            Energies = problem.Energies,
            Projections = run.Options.Start is StartingGauge.Column or StartingGauge.Logarithm ? null : problem.Projections,
            Entanglement = problem.Entanglement,
            Subspace = earlier,
        };
    }
}
