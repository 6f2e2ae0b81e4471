using System.CommandLine;
using WannierGpu.Cli.Display;

namespace WannierGpu.Cli.Commands;

/// <summary>Runs one job, and tells the user how it goes.</summary>
internal static class SingleRun
{
    public static int Execute(ParseResult parsed, RunOptions options, Func<JobOptions, Job> prepare)
    {
        // Old job scripts start wannier90.x on several ranks. Rank 0 does all the work, and its exit code is the launcher's.
        var (rank, shares, wantsFunctions) =
            (options.Rank(parsed), options.Purpose == Purpose.Interpolating, options.Purpose != Purpose.Integers);
        if (rank.Index == 1 && !shares)
            Console.Error.WriteLine("note: only the first rank works. If each has a seed of its own, add --alone.");
        if (rank.Index > 0 && !shares)
            return ExitCode.Done;

        using var interruption = new Interruption();
        var settings = options.Job(parsed);
        using var device = options.Open(parsed);
        var job = prepare(settings);
        IDisplay? display = options.IsQuiet(parsed) || rank.Index > 0 ? null : Screen.IsLive ? new TerminalDisplay() : new LogDisplay();
        try
        {
            JobResult Run(IProgress<WannierProgress>? progress) => job.Run(device, progress, interruption.Token);
            var outcome = display is null ? Run(null) : display.Follow(job.Seed, Run);
            display?.Show(outcome);
            foreach (var warning in outcome.Warnings)
                Console.Error.WriteLine($"warning: {warning}");
            if (!wantsFunctions && outcome.Result?.Status == WannierStatus.Obstructed)
                return ExitCode.Done;
            if (outcome.Result?.Explanation is { } explanation)
                Console.Error.WriteLine($"no {(wantsFunctions ? "Wannier functions" : "integers")}: {explanation}");
            return ExitCode.Of(outcome);
        }
        catch (OperationCanceledException)
        {
            if (rank.Index == 0)
                Console.Error.WriteLine($"interrupted: {job.DescribeInterruption()}");
            return interruption.ExitCode;
        }
    }
}
