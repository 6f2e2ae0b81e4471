using System.CommandLine;
using WannierGpu.Cli.Display;

namespace WannierGpu.Cli.Commands;

/// <summary>Runs one job, and tells the user how it goes.</summary>
internal static class SingleRun
{
    public static int Execute(ParseResult parsed, RunOptions options, Func<JobOptions, Job> prepare)
    {
        using var interruption = new Interruption();
        var settings = options.Job(parsed);
        using var device = Device.Open(options.DeviceName(parsed), options.Threads(parsed));
        var job = prepare(settings);
        IDisplay? display = options.IsQuiet(parsed) ? null : Console.IsOutputRedirected ? new LogDisplay() : new TerminalDisplay();
        var started = DateTime.UtcNow;
        try
        {
            JobResult Run(IProgress<WannierProgress>? progress) => job.Run(device, progress, interruption.Token);
            var outcome = display is null ? Run(null) : display.Follow(job.Seed, Run);
            display?.Show(outcome);
            foreach (var warning in outcome.Warnings)
                Console.Error.WriteLine($"warning: {warning}");
            if (outcome.Result?.Explanation is { } explanation)
                Console.Error.WriteLine($"no Wannier functions: {explanation}");
            return ExitCode.Of(outcome);
        }
        catch (OperationCanceledException)
        {
            var checkpoint = Path.Combine(job.Folder, job.Seed + ".chk");
            Console.Error.WriteLine(File.GetLastWriteTimeUtc(checkpoint) >= started
                ? $"interrupted: the work so far is in {checkpoint}. To go on, add 'restart = default' to the .win and run again."
                : "interrupted: nothing was written.");
            return interruption.ExitCode;
        }
    }
}
