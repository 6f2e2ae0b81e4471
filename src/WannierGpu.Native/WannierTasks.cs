using System.Text;
using WannierGpu.Cli;
using WannierGpu.Cli.Commands;
using WannierGpu.Input.Win;
using WannierGpu.Jobs;
using WannierGpu.Output;

namespace WannierGpu.Native;

/// <summary>The tasks that run a job: on a seed, on arrays of overlaps, or on a model.</summary>
internal static class WannierTasks
{
    public static int Wannierise(Data data, IProgress<WannierProgress>? progress)
    {
        var arguments = new Arguments(data, Purpose.Functions, ofModel: !data.Has("seed") && !data.Has("overlaps"));
        var job = data.Has("overlaps") ? Job.ForHeld(data.Has("seed") ? data.Text("seed") : "wannier", HeldStates.Of(data), arguments.Job)
            : data.Has("seed") ? Job.ForSeed(data.Text("seed"), arguments.Job)
            : Job.ForModel(Request(data, arguments), arguments.Job);
        var outcome = Run(data, job, arguments, progress);
        if ((data.Result = outcome.Result)!.Functions is not { } functions)
            return Exports.Fail(ExitCode.Of(outcome), outcome.Result!.Explanation!);

        var (spread, points, bands, count) =
            (functions.Spread, job.Points ?? new KPointList(functions.Grid), functions.Bands, functions.Count);
        data.Put("spread", [spread.Total, spread.Invariant, spread.Diagonal, spread.OffDiagonal], 4);
        data.Put("centres", spread.Centres, count);
        data.Put("spreads", spread.Spreads, count);
        data.Put("kpoints", points.Points, points.Count);
        var gauge = data.NewComplexes("gauge", points.Count, bands, count);
        for (var k = 0; k < points.Count; k++)
            ModelArrays.Transpose(functions.TotalGauge(points.GridIndex(k)), bands, gauge[(k * bands * count)..]);
        return ExitCode.Done;
    }

    public static int Topology(Data data)
    {
        var arguments = new Arguments(data, Purpose.Integers, ofModel: true);
        var result = Run(data, Job.ForTopology(Request(data, arguments), arguments.Job), arguments, null).Result!;
        return result.Status == WannierStatus.Unresolved ? Exports.Fail(ExitCode.Unresolved, result.Explanation!) : ExitCode.Done;
    }

    private static ModelRequest Request(Data data, Arguments arguments) =>
        arguments.Request with { Model = data.Has("model") ? null : ModelArrays.ModelOf(data) };

    private static JobResult Run(Data data, Job job, Arguments arguments, IProgress<WannierProgress>? progress)
    {
        if (job is PreprocessingJob)
            throw new InputException("The .win has postproc_setup = true, so it asks for no functions. Use the command for the .nnkp.");
        using var device = arguments.Open();
        var outcome = job.Run(device, progress, data.Cancellation.Token);
        using var summary = new MemoryStream();
        SummaryWriter.Write(summary, outcome.Result!, outcome.Times);
        data.Put("summary", Encoding.UTF8.GetString(summary.ToArray()));
        data.Put("files", string.Join('\n', outcome.Files));
        return outcome;
    }
}
