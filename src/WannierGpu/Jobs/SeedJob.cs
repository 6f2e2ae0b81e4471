using WannierGpu.Input.Checkpoint;
using WannierGpu.Input.Setup;
using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Output;
using WannierGpu.Pipeline;
using WannierGpu.Pipeline.Sources;

namespace WannierGpu.Jobs;

/// <summary>Wannierises the overlaps of a DFT run, in place of wannier90.x.</summary>
internal sealed class SeedJob : Job
{
    /// <summary>No stencil has fewer pairs ±b. The true number is not known before the .mmn is read.</summary>
    private const int FewestPairs = 3;

    private readonly SeedFiles _files;
    private readonly JobOptions _options;
    private SeedInput? _input;
    private string? _saved;

    public SeedJob(SeedFiles files, JobOptions options)
        : base(files.Name, files.Folder, options.CompareBands is { } bands ? [.. files.Present, bands] : files.Present)
    {
        files.Win.RequireSupported();
        if (options.Outputs.HasFlag(Outputs.Overlaps))
            throw new InputException("Only a model's overlaps can be written: a seed's are its input.");
        if (files.IsOpen && options.Start == StartingGauge.Projections)
            throw files.Win.Error("num_wann", "the start 'amn' needs num_wann, but it is not given.");
        (_files, _options, Win) = (files, options, files.Counted());
    }

    /// <summary>With the most functions that there may be.</summary>
    private WinFile Win { get; }

    internal override KPointList Points => Win.KPoints;

    private protected override ErrorFile Errors => _files.Errors;

    private protected override string? Resumption =>
        _saved is null ? null : $"the work so far is in {_saved}. To go on, add 'restart = default' to the .win and run again.";

    private protected override Footprint LeastFootprint() =>
        new(Win.KPoints.Count, FewestPairs, _files.Restarts ? Win.NumWann : Win.NumBands, Win.NumWann, HostCopies: 1);

    private protected override IEnumerable<string> FurtherInputs() =>
        [.. _files.Restarts ? (string[])[_files.Checkpoint] : [], .. Win.FunctionPlot.Enabled ? UnkFolder.Paths(Win) : []];

    private protected override long Check(OutputSet outputs)
    {
        var grid = Win.KPoints.Grid;
        outputs.EnsureReplaceable(".chk");
        return new ResultFiles(Win, _options.Outputs).Check(outputs, Win.Cell, grid, Win.NumBands, Win.NumWann)
            + FindingFiles.Check(outputs, _options.Outputs, grid)
            + CheckpointWriter.Bytes(grid.Count, Win.NumBands, Win.NumWann, FewestPairs);
    }

    private protected override void Read(int threads, CancellationToken cancellation) =>
        _input = SeedInput.Read(_files, Win, _options, new ResultFiles(Win, _options.Outputs).NeedsEnergies, threads, cancellation);

    private protected override (WannierResult?, IReadOnlyList<string>) Execute(Device device, RunMonitor monitor, OutputSet outputs)
    {
        var input = _input!;
        var plotsOnly = Win.Restart == Restart.Plot || (Win.Restart == Restart.Default && input.Stage == CheckpointStage.Localised);
        var result = Calculate(input, plotsOnly, device, monitor);
        if (input.Warning is { } warning)
            result.Remarks.Warnings.Add(warning);
        if (_files.IsOpen && input.Stage is null && _files.Find(".amn") is { } amn && _options.Start == StartingGauge.Auto)
            result.Remarks.Note($"{amn} is not used, since num_wann is to be chosen.");
        if (input.Stage is null && _options.Start == StartingGauge.Auto && _files.LacksProjections)
            result.Remarks.Notes.Add($"{Win.Path} has projections, but there is no {Seed}.amn, so they are not used.");
        if (Win.Restart is not null && input.Stage is null)
            result.Remarks.Warnings.Add($"There was no {Seed}.chk to restart from, so the calculation began afresh.");

        monitor.Enter("write");
        StagedResults? staged = null;
        if (result.Functions is { } functions)
        {
            try
            {
                staged = new ResultFiles(WinFor(functions), _options.Outputs) { FermiEnergy = input.Accuracy.FermiEnergy }
                    .Stage(outputs, functions, Win.KPoints, result.Energies, Win.Atoms, device, monitor.Cancellation);
            }
            catch (OperationCanceledException) when (!plotsOnly)
            {
                Save(functions, CheckpointStage.Localised);
                throw;
            }

            if (!plotsOnly)
                outputs.Stage(".chk", stream => CheckpointWriter.Write(stream, Win, functions, CheckpointStage.Localised));
            if (_files.HasWin && (result.Candidates.Count > 0 || result.Left is not null))
                outputs.StageText("_chosen.win", text => ChosenWin.Write(text, Win, result, input.Accuracy.FermiEnergy));
        }

        var findings = new Findings(Seed, result, Win.KPoints, Win.Atoms, staged) { LengthUnit = Win.Outputs.LengthUnit };
        FindingFiles.Stage(findings, outputs, _options.Outputs, monitor);
        return (result, result.Warnings);
    }

    private WannierResult Calculate(SeedInput input, bool plotsOnly, Device device, RunMonitor monitor)
    {
        var convergence = SeedInput.ConvergenceOf(Win.Iteration);
        var options = _options.ForCalculation() with
        {
            Objective = ObjectiveSettings.From(Win),
            Accuracy = input.Accuracy,
            OmitsShifts = !Win.WignerSeitz.UseDistance,
            Convergence = convergence with { MaxIterations = plotsOnly ? 0 : _options.MaxIterations ?? convergence.MaxIterations },
            Diagnostics = (_options.Outputs & (Outputs.Report | Outputs.WilsonLoops | Outputs.Regularity)) != 0,
        };
        monitor.Save = (functions, midway) => Save(functions, midway ? CheckpointStage.Disentangling : CheckpointStage.Disentangled);
        monitor.SaveInterval = _options.CheckpointInterval;
        if (input.Earlier is not { } earlier || input.Stage == CheckpointStage.Disentangling)
            return Wannieriser.Run(new OverlapSource(input.Problem, input.Earlier?.Subspace), device, options, monitor);

        var finished = input.Stage == CheckpointStage.Localised;
        var fromProjections = SeedInput.UsesProjections(_files, _options.Start);
        var gauge = new EarlierGauge(earlier.Gauge, finished ? earlier.Spread.Centres : null, fromProjections, plotsOnly && finished);
        var result = Wannieriser.Run(new CheckpointSource(input.Problem, earlier.Subspace, gauge), device, options, monitor);
        if (plotsOnly && !finished)
            result.Remarks.Warn($"{_files.Checkpoint} is from before the end of the minimisation. Use restart = wannierise to finish it.");
        return result;
    }

    private WinFile WinFor(WannierFunctions functions) => Win.WithCounts(functions.Bands, functions.Count);

    private void Save(WannierFunctions functions, CheckpointStage stage)
    {
        using var outputs = NewOutputs();
        outputs.Stage(".chk", stream => CheckpointWriter.Write(stream, Win, functions, stage));
        _saved = outputs.Commit().FirstOrDefault();
    }
}
