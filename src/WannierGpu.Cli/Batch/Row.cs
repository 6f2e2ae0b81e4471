namespace WannierGpu.Cli.Batch;

/// <summary>How a seed ended, from the best to the worst. The table has these names in lower case.</summary>
internal enum SeedStatus
{
    Ok,
    Obstructed,
    Unresolved,

    /// <summary>Its input cannot be used, or its results cannot be written.</summary>
    Failed,

    /// <summary>Our own fault.</summary>
    Fault,

    /// <summary>A signal came while it was being solved.</summary>
    Interrupted,

    /// <summary>Not finished yet.</summary>
    Pending,

    /// <summary>Its rank fell silent.</summary>
    Lost,
}

/// <summary>What the table says of a seed.</summary>
internal sealed record Row(SeedStatus Status, string Message)
{
    public double? Spread { get; init; }

    public double? Invariant { get; init; }

    public IReadOnlyList<int>? Chern { get; init; }

    public IReadOnlyList<int>? Z2 { get; init; }

    public int? Functions { get; init; }

    public bool? Converged { get; init; }

    public int? Evaluations { get; init; }

    public double? Seconds { get; init; }

    public string? Device { get; init; }

    /// <summary>Where its results are.</summary>
    public string? Folder { get; init; }

    /// <summary>Whether an earlier run found all this.</summary>
    public bool Skipped { get; init; }

    public static string Name(SeedStatus status) => status.ToString().ToLowerInvariant();

    public static Row Of(Job job, JobResult outcome)
    {
        var (result, spread) = (outcome.Result, outcome.Result?.Functions?.Spread);
        var status = result?.Status switch
        {
            WannierStatus.Obstructed => SeedStatus.Obstructed,
            WannierStatus.Unresolved => SeedStatus.Unresolved,
            _ => SeedStatus.Ok,
        };
        var verdict = result is null ? "Only the .nnkp was written, as postproc_setup asks." : result.Explanation;
        return new Row(status, string.Join(' ', outcome.Warnings.Prepend(verdict)).Trim())
        {
            Spread = spread?.Total,
            Invariant = spread?.Invariant,
            Chern = result?.Chern is { } chern ? [chern.X, chern.Y, chern.Z] : null,
            Z2 = result?.Z2?.Values,
            Functions = spread?.Spreads.Count,
            Converged = spread is null ? null : result!.Converged,
            Evaluations = spread is null ? null : result!.Evaluations,
            Seconds = Math.Round(outcome.Seconds, 4),
            Device = result?.Device,
            Folder = job.Folder,
        };
    }

    public static Row Of(Exception fault) => fault is InputException
        ? new Row(SeedStatus.Failed, fault.Message)
        : new Row(SeedStatus.Fault, $"internal fault; please report it: {fault}");
}
