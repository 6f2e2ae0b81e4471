namespace WannierGpu.Batches;

/// <summary>How often the ranks write to each other, and how long they wait.</summary>
/// <param name="Timeout">The silence after which a rank counts as dead.</param>
internal sealed record Pace(TimeSpan Timeout)
{
    /// <summary>Short beside the start of a launch, and ten listings a second are no load for a file server.</summary>
    public static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    /// <summary>Long enough for an answer to come, if rank 0 has started.</summary>
    public static readonly TimeSpan Repeat = TimeSpan.FromSeconds(1);

    /// <summary>How old the table's file may be while the batch runs.</summary>
    public static readonly TimeSpan Table = TimeSpan.FromSeconds(10);

    /// <summary>Within the 30 s that Slurm leaves between SIGTERM and SIGKILL, and longer than a heartbeat.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(15);

    /// <summary>A rank must miss many of these to be given up.</summary>
    public TimeSpan Heartbeat => Shorter(Timeout / 10, Table);

    public TimeSpan Patience(CancellationToken cancellation) => cancellation.IsCancellationRequested ? Shorter(Timeout, Grace) : Timeout;

    public static TimeSpan Shorter(TimeSpan a, TimeSpan b) => a < b ? a : b;
}
