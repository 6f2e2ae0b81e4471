using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Output;
using WannierGpu.Pipeline;
using WannierGpu.Pipeline.Sources;
using WannierGpu.Subspaces;

namespace WannierGpu.Jobs;

/// <summary>Wannierises some bands of a tight-binding model.</summary>
internal sealed class ModelJob : Job
{
    private readonly ModelInput _source;
    private readonly JobOptions _options;
    private readonly ResultFiles _results;
    private readonly ModelProblem _problem;
    private readonly Outputs _outputs;

    /// <summary>The search_shells with which Wannier90 finds neighbours for exported overlaps, if it can.</summary>
    private readonly int? _searchShells;

    public ModelJob(ModelInput source, JobOptions options)
        : base(source.Seed, options.Folder ?? ".", options.CompareBands is { } path ? [.. source.Files, path] : source.Files)
    {
        (_source, _options, _outputs) = (source, options, options.Outputs | Outputs.WilsonLoops | Outputs.Regularity);
        _results = new ResultFiles(null, _outputs);
        var problem = source.Problem.Embedded();
        _searchShells = Exports ? SearchShells(problem) : null;
        if (Exports && _searchShells is null)
        {
            problem = source.Problem.Embedded(OpenLength(problem));
            _searchShells = SearchShells(problem);
        }

        _searchShells = _searchShells < ShellRules.DefaultSearchShells ? ShellRules.DefaultSearchShells : _searchShells;
        _problem = problem with { ShellRules = new ShellRules(SearchShells: _searchShells) };
    }

    private bool Exports => _outputs.HasFlag(Outputs.Overlaps);

    private protected override long Check(OutputSet outputs)
    {
        var (bands, neighbours) = (_problem.Validate(), _problem.FindNeighbours());
        var functions = Rungs.Most(_problem.Entanglement?.Functions ?? bands.Count, bands.Count);
        if (Exports && _problem.Entanglement is not null)
            throw new InputException("Overlaps are exported for all the chosen bands, so leave out the windows and the accuracy.");
        foreach (var ending in Exports ? (string[])[".win", ".mmn", ".eig", ".amn"] : [])
            outputs.EnsureReplaceable(ending);
        return _results.Check(outputs, neighbours.Cell, neighbours.Grid, bands.Count, functions)
            + FindingFiles.Check(outputs, _outputs, neighbours.Grid)
            + (Exports ? OverlapExport.Size(neighbours, bands.Count) : 0);
    }

    private protected override Footprint LeastFootprint() => _problem.Footprint(_problem.FindNeighbours(), Exports);

    private protected override (WannierResult?, IReadOnlyList<string>) Execute(Device device, RunMonitor monitor, OutputSet outputs)
    {
        var convergence = _options.MaxIterations is { } limit ? new Convergence(limit) : new Convergence();
        var bands = _options.CompareBands is { } path ? TrueBandsFile.Read(path, _source.Problem.Model.Cell, null) : null;
        var options = _options.ForCalculation() with
        {
            Convergence = convergence,
            Accuracy = _options.Accuracy with { Comparison = bands ?? _options.Accuracy.Comparison },
            Diagnostics = true,
            KeepsOverlaps = Exports,
        };
        var result = Wannieriser.Run(new ModelSource(_problem), device, options, monitor);
        result.Remarks.Warnings.InsertRange(0, _source.Assumptions);

        monitor.Enter("write");
        var (model, points) = (_problem.Model, new KPointList(result.Neighbours.Grid));
        var staged = result.Functions is { } functions
            ? _results.Stage(outputs, functions, points, result.Energies, model.Atoms, device, monitor.Cancellation)
            : null;
        if (result.Coefficients is { } coefficients)
            outputs.StageText("_coefficients.dat", text => DataFiles.WriteCoefficients(text, coefficients));
        if (result.BandOverlaps is { } overlaps)
            Export(outputs, overlaps, result);

        FindingFiles.Stage(new Findings(Seed, result, points, model.Atoms, staged), outputs, _outputs, monitor);
        return (result, result.Warnings);
    }

    private static int? SearchShells(ModelProblem problem) =>
        NeighbourSearch.SearchShellsNeeded(problem.Model.Cell, new KGrid(problem.Grid));

    /// <summary>
    /// An open direction of this length has a step that is near the others, and in no shell with them, as Wannier90 needs.
    /// </summary>
    private static double OpenLength(ModelProblem problem) =>
        Math.PI / 2 * problem.Model.PeriodicAxes.Select(axis => problem.Grid[axis] * problem.Model.Cell[axis].Length)
            .DefaultIfEmpty().Max();

    private void Export(OutputSet outputs, Overlaps overlaps, WannierResult result)
    {
        List<string> keywords = _problem.Model.Spinors == true ? ["spinors = true"] : [];
        if (_searchShells > ShellRules.DefaultSearchShells)
            keywords.Add($"search_shells = {_searchShells}");
        if (_problem.Order > 1)
            keywords.Add($"higher_order_n = {_problem.Order}");
        if (_searchShells is null)
            result.Remarks.Warnings.Add(
                "Wannier90 finds no neighbours for this cell and grid, so only WannierGpu can run on the exported overlaps.");
        var start = result.Status == WannierStatus.Ok ? result.Functions : null;
        OverlapExport.Stage(outputs, overlaps, result.Energies!, _problem.Model.Atoms, start, [.. keywords]);
    }
}
