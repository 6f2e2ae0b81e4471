using System.CommandLine;
using WannierGpu.Cli.Display;

namespace WannierGpu.Cli.Commands;

/// <summary>wanniergpu batch SEED... [--list FILE]</summary>
internal static class BatchCommand
{
    private const string Description = """
        Wannierise many seeds in one process, and write one table. A rerun skips those that are finished and unchanged.

        Examples:
          wanniergpu batch runs/*/*.win --write hr
          wanniergpu batch --list seeds.txt --out results
          mpirun -n 8 wanniergpu batch --list seeds.txt

        The exit code is that of the worst seed, in the order 1, 2, 4, 3, 0.
        """;

    public static Command Build()
    {
        var seeds = new Argument<string[]>("SEED") { Description = "The .win files.", Arity = ArgumentArity.ZeroOrMore };
        var lists = new Option<string[]>("--list") { HelpName = "FILE", Description = "More seeds, one on each line, relative to FILE." };
        var table = RunOptions.Text("--table", "FILE.csv", "Default: batch.csv in --out, or else in the current folder.");
        var force = new Option<bool>("--force") { Description = "Solve finished seeds again.", Arity = ArgumentArity.Zero };
        var timeout = RunOptions.Text("--rank-timeout", "SECONDS", "The silence of a dead rank. Default: 180.");
        var command = new Command("batch", Description) { seeds, lists, table, force, timeout };
        var options = new RunOptions(command);
        command.SetAction(parsed =>
        {
            var job = options.Job(parsed);
            var batch = new BatchRun(TablePath(parsed.GetValue(table), job))
            {
                Rank = options.Rank(parsed),
                DeviceName = options.DeviceName(parsed),
                Threads = options.Threads(parsed),
                Force = parsed.GetValue(force),
            };
            if (RunOptions.Count(parsed, timeout, 1) is { } seconds)
                batch = batch with { RankTimeout = TimeSpan.FromSeconds(seconds) };
            return Execute(batch, Names(parsed.GetValue(seeds) ?? [], parsed.GetValue(lists) ?? []), job, options.IsQuiet(parsed));
        });
        return command;
    }

    public static int Execute(BatchRun batch, string[] seeds, JobOptions options, bool quiet)
    {
        if (batch.Rank is { Index: 1, Count: 1 })
            Console.Error.WriteLine("note: the launcher does not say how many ranks there are, so the first does all. Set PMI_SIZE.");
        using var interruption = new Interruption();
        IReadOnlyList<(string Seed, BatchRow Row)>? Run(IBatchObserver? observer) =>
            batch.Run(seeds, options, observer, interruption.Token);
        var prefix = batch.Rank.Count > 1 ? $"rank {batch.Rank.Index}: " : "";
        var table = quiet ? Run(null) : Screen.IsLive ? BatchBar.Follow(Run) : Run(new BatchLog(prefix));

        // A launcher ends every rank when one exits with a fault. So only rank 0, which is the last to leave, ever does.
        if (table is null)
            Console.Error.WriteLine($"warning: rank 0 did not take the rows of rank {batch.Rank.Index}. A rerun will complete the table.");
        if (table is null or [])
            return ExitCode.Done;

        // The faults of all ranks are repeated in one place, where they are not lost among thousands of lines.
        foreach (var (seed, row) in table.Where(entry => entry.Row.Status is >= SeedStatus.Failed and not SeedStatus.Pending))
            Console.Error.WriteLine($"{row.StatusName}: {seed}: {row.Message}");
        if (!quiet)
            Console.WriteLine($"{Tally([.. table.Select(entry => entry.Row)])}. Wrote {batch.TablePath}");
        return interruption.Token.IsCancellationRequested ? interruption.ExitCode : ExitCode.Of(table.Max(entry => entry.Row.Status));
    }

    /// <summary>As in "198 ok, 2 failed (150 unchanged and skipped)".</summary>
    private static string Tally(BatchRow[] rows) =>
        string.Join(", ", rows.OrderBy(row => row.Status).GroupBy(row => row.StatusName).Select(alike => $"{alike.Count()} {alike.Key}"))
        + (rows.Count(row => row.Skipped) is > 0 and var skipped ? $" ({skipped} unchanged and skipped)" : "");

    private static string[] Names(string[] seeds, string[] lists) => seeds.Length + lists.Length > 0
        ? [.. seeds.Select(SeedCommand.RequireSeed), .. lists.SelectMany(Seeds.ReadList)]
        : throw new InputException("Give some seeds, or --list FILE. See 'wanniergpu batch --help'.");

    private static string TablePath(string? given, JobOptions job) =>
        given is null ? Path.Join(job.Folder, "batch.csv")
        : given.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? given
        : throw new InputException($"--table needs a file whose name ends in .csv, but has '{given}'.");
}
