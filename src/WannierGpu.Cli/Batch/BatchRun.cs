using WannierGpu.Cli.Cluster;
using WannierGpu.Cli.Display;

namespace WannierGpu.Cli.Batch;

/// <summary>This process's part in a batch, from the plan to the exit code.</summary>
/// <param name="Rank">Its place among the processes.</param>
/// <param name="TablePath">Where the table goes.</param>
/// <param name="DeviceName">As --device has it.</param>
/// <param name="Threads">For this process.</param>
/// <param name="Pace">For waiting on other ranks.</param>
internal sealed record BatchRun(Rank Rank, string TablePath, string DeviceName, int Threads, Pace Pace)
{
    /// <summary>The rest is for the runtime, uncollected arrays and interpolation, which the estimates leave out.</summary>
    private const double MemoryForSeeds = 0.5;

    public bool Force { get; init; }

    public bool Quiet { get; init; }

    public int Execute(BatchSeed[] seeds)
    {
        using var interruption = new Interruption();
        var (table, mailbox) = (new BatchTable(seeds), new Mailbox(TablePath, seeds));

        // Alone, a missing device is an error before anything is written. Among ranks, it may be the fault of one node.
        using var opened = Rank.Count == 1 ? OpenDevice() : null;
        Task Start() => Background.Start(() => Solve(table, opened, interruption.Token));

        // A launcher ends every rank when one exits with a fault. So only rank 0, which is the last to leave, ever does.
        if (Rank.Index > 0)
        {
            if (!new Reporter(Rank.Index, table, mailbox, Pace).Accompany(Start(), interruption.Token))
                Console.Error.WriteLine($"warning: rank 0 did not take the rows of rank {Rank.Index}. A rerun will complete the table.");
            return ExitCode.Done;
        }

        var file = new TableFile(TablePath, table);
        file.Begin();
        new Collector(Rank.Count, table, file, mailbox, Pace).Accompany(Start(), interruption.Token);
        Conclude(table);
        return interruption.Token.IsCancellationRequested ? interruption.ExitCode : table.ExitCode;
    }

    private Device OpenDevice() => Device.Open(DeviceName, Threads, Rank.LocalIndex);

    private void Solve(BatchTable table, Device? opened, CancellationToken cancellation)
    {
        try
        {
            using var own = opened is null ? OpenDevice() : null;
            var share = table.ShareOf(Rank.Index);
            var memory = (long)(MemoryForSeeds * Device.HostMemory / Rank.LocalCount);
            void Run(IBatchDisplay? display) => new BatchSolver(opened ?? own!, memory, table, display, cancellation)
            {
                InsistsOnDevice = DeviceName is not ("auto" or "cpu"),
                Force = Force,
            }.Run(share);

            if (Quiet)
                Run(null);
            else if (Screen.IsLive)
                BatchBar.Follow(share.Length, Run);
            else
                Run(new BatchLog(Rank.Count > 1 ? $"rank {Rank.Index}: " : "", share.Length));
        }
        catch (Exception fault)
        {
            table.Abandon(Rank.Index, Row.Of(fault));
        }
    }

    /// <summary>Repeats the faults of all ranks in one place, where they are not lost among thousands of lines.</summary>
    private void Conclude(BatchTable table)
    {
        foreach (var seed in table.Seeds)
        {
            if (table[seed.Index] is { Status: >= SeedStatus.Failed and not SeedStatus.Pending } row)
                Console.Error.WriteLine($"{Row.Name(row.Status)}: {seed.Name}: {row.Message}");
        }

        if (!Quiet)
            Console.WriteLine($"{table.Tally()}. Wrote {TablePath}");
    }
}
