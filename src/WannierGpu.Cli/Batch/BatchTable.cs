namespace WannierGpu.Cli.Batch;

/// <summary>A row for every seed, in the user's order. Any thread may set or read one.</summary>
internal sealed class BatchTable(BatchSeed[] seeds)
{
    private static readonly Row Pending = new(SeedStatus.Pending, "");

    private readonly Row?[] _rows = new Row?[seeds.Length];

    public IReadOnlyList<BatchSeed> Seeds => seeds;

    /// <summary>The code that the worst seed would give if it were run alone. An unfinished one counts as a fault.</summary>
    public int ExitCode => Rows.Max(row => row.Status) switch
    {
        SeedStatus.Ok => Cli.ExitCode.Done,
        SeedStatus.Obstructed => Cli.ExitCode.Obstructed,
        SeedStatus.Unresolved => Cli.ExitCode.Unresolved,
        SeedStatus.Failed => Cli.ExitCode.BadInput,
        _ => Cli.ExitCode.InternalFault,
    };

    private IEnumerable<Row> Rows => seeds.Select(seed => this[seed.Index]);

    public Row this[int index]
    {
        get => Volatile.Read(ref _rows[index]) ?? Pending;
        set => Volatile.Write(ref _rows[index], value);
    }

    public BatchSeed[] ShareOf(int rank) => Array.FindAll(seeds, seed => seed.Rank == rank);

    /// <summary>Gives <paramref name="row"/> to every seed of a rank that has none yet.</summary>
    public void Abandon(int rank, Row row)
    {
        foreach (var seed in ShareOf(rank).Where(seed => this[seed.Index].Status == SeedStatus.Pending))
            this[seed.Index] = row;
    }

    /// <summary>As in "198 ok, 2 failed (150 unchanged and skipped)".</summary>
    public string Tally() =>
        string.Join(", ", Rows.GroupBy(row => row.Status).OrderBy(rows => rows.Key).Select(rows => $"{rows.Count()} {Row.Name(rows.Key)}"))
        + (Rows.Count(row => row.Skipped) is > 0 and var skipped ? $" ({skipped} unchanged and skipped)" : "");
}
