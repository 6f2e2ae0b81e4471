using WannierGpu.Batches;

namespace WannierGpu;

/// <summary>Many seeds and one table. A rerun skips those that are finished and unchanged.</summary>
/// <param name="TablePath">Where the table goes, as CSV.</param>
public sealed record BatchRun(string TablePath)
{
    /// <summary>The rest is for the runtime, uncollected arrays and interpolation, which the estimates leave out.</summary>
    private const double MemoryForSeeds = 0.5;

    /// <summary>This process's place among those that share the batch. All must be given the same seeds.</summary>
    public Rank Rank { get; init; } = Rank.Alone;

    /// <summary>As <see cref="Device.Open"/> takes it.</summary>
    public string DeviceName { get; init; } = "auto";

    /// <summary>By default, this process's share of the node's cores.</summary>
    public int? Threads { get; init; }

    /// <summary>The silence after which a rank counts as dead: by default thrice the minute for which NFS may hide a file.</summary>
    public TimeSpan RankTimeout { get; init; } = TimeSpan.FromSeconds(180);

    /// <summary>Whether finished seeds are solved again.</summary>
    public bool Force { get; init; }

    /// <summary>
    /// Solves this process's share. Rank 0 returns every seed's row. Another returns none, or null if rank 0 did not take its rows.
    /// </summary>
    /// <exception cref="InputException">The table cannot be written, or a process on its own cannot open the device.</exception>
    public IReadOnlyList<(string Seed, BatchRow Row)>? Run(
        IEnumerable<string> seeds, JobOptions options, IBatchObserver? observer, CancellationToken cancellation)
    {
        if (options.CompareBands is not null || options.Accuracy.Comparison is not null)
            throw new InputException("True bands belong to one seed, so a batch cannot be compared with them. Run that seed alone.");
        if (Rank.Index >= Rank.Count)
            return [];
        var plan = BatchPlan.Make(seeds, options, Rank.Count);
        var (table, mailbox, pace) = (new BatchTable(plan), new Mailbox(TablePath, plan), new Pace(RankTimeout));

        // Alone, a missing device is an error before anything is written. Among ranks, it may be the fault of one node.
        using var opened = Rank.Count == 1 ? OpenDevice() : null;
        Task Start() => Background.Start(() => Solve(table, opened, observer, cancellation));
        if (Rank.Index > 0)
            return new Reporter(Rank.Index, table, mailbox, pace).Accompany(Start(), cancellation) ? [] : null;

        var file = new TableFile(TablePath, table);
        file.Begin();
        new Collector(Rank.Count, table, file, mailbox, pace).Accompany(Start(), cancellation);
        return Array.ConvertAll(plan, seed => (seed.Name, table[seed.Index]));
    }

    private Device OpenDevice() => Rank.Open(DeviceName, Threads);

    private void Solve(BatchTable table, Device? opened, IBatchObserver? observer, CancellationToken cancellation)
    {
        try
        {
            using var own = opened is null ? OpenDevice() : null;
            var share = table.ShareOf(Rank.Index);
            observer?.Begin(share.Length);
            new BatchSolver(opened ?? own!, (long)(MemoryForSeeds * Device.HostMemory / Rank.LocalCount), table, observer, cancellation)
            {
                InsistsOnDevice = DeviceName is not ("auto" or "cpu"),
                Force = Force,
            }.Run(share);
        }
        catch (Exception fault)
        {
            table.Abandon(Rank.Index, BatchRow.Of(fault));
        }
    }
}
