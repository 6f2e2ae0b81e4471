using System.CommandLine;
using WannierGpu.Cli.Batch;
using WannierGpu.Cli.Cluster;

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
        var timeout = RunOptions.Text("--rank-timeout", "SECONDS", $"The silence of a dead rank. Default: {Pace.DefaultTimeoutSeconds}.");
        var command = new Command("batch", Description) { seeds, lists, table, force, timeout };
        var options = new RunOptions(command);
        command.SetAction(parsed =>
        {
            var (job, rank) = (options.Job(parsed), options.Rank(parsed));
            var pace = new Pace(TimeSpan.FromSeconds(RunOptions.Count(parsed, timeout, 1) ?? Pace.DefaultTimeoutSeconds));
            var path = TablePath(parsed.GetValue(table), job);
            var run = new BatchRun(rank, path, options.DeviceName(parsed), options.Threads(parsed) ?? CoreShare.Of(rank), pace)
            {
                Force = parsed.GetValue(force),
                Quiet = options.IsQuiet(parsed),
            };
            return run.Execute(BatchPlan.Make(Names(parsed.GetValue(seeds) ?? [], parsed.GetValue(lists) ?? []), job, rank.Count));
        });
        return command;
    }

    private static string[] Names(string[] seeds, string[] lists) => seeds.Length + lists.Length > 0
        ? [.. seeds.Select(SeedCommand.RequireSeed), .. lists.SelectMany(Seeds.ReadList)]
        : throw new InputException("Give some seeds, or --list FILE. See 'wanniergpu batch --help'.");

    private static string TablePath(string? given, JobOptions job) =>
        given is null ? Path.Join(job.Folder, "batch.csv")
        : given.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? given
        : throw new InputException($"--table needs a file whose name ends in .csv, but has '{given}'.");
}
