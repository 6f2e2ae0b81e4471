using System.Globalization;

namespace WannierGpu;

/// <summary>The memory that this process may use, so that work which cannot fit is refused before it starts.</summary>
internal static class MemoryBudget
{
    /// <summary>The least of the machine's memory, a container's limit (both known to the runtime) and a Slurm job's share.</summary>
    public static long Bytes { get; } =
        Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, SlurmLimit(Environment.GetEnvironmentVariable));

    /// <summary>Refuses <paramref name="what"/> if it does not fit. The size is a double, so that no product of counts overflows.</summary>
    public static void Require(double bytes, string what)
    {
        if (bytes > Bytes)
            throw new InputException(Shortfall(bytes, what));
    }

    /// <summary>The same, for a size that a file asks for.</summary>
    public static void Require(double bytes, string what, string path, long? line)
    {
        if (bytes > Bytes)
            throw new InputException(path, line, Shortfall(bytes, what));
    }

    /// <summary>The job's memory on this node. Slurm counts in MiB, and 0 means the whole node.</summary>
    internal static long SlurmLimit(Func<string, string?> variable)
    {
        var mebibytes = Count("SLURM_MEM_PER_NODE");
        if (mebibytes == 0)
            mebibytes = Count("SLURM_MEM_PER_CPU") * Math.Max(1, Math.Max(Count("SLURM_CPUS_ON_NODE"), Count("SLURM_CPUS_PER_TASK")));
        if (mebibytes == 0)
            mebibytes = Count("SLURM_MEM_PER_GPU") * Math.Max(1, Math.Max(Count("SLURM_GPUS_ON_NODE"), Count("SLURM_GPUS_PER_NODE")));
        return mebibytes is > 0 and < (long.MaxValue >> 20) ? mebibytes << 20 : long.MaxValue;

        long Count(string name) => int.TryParse(variable(name), NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : 0;
    }

    private static string Shortfall(double bytes, string what) =>
        $"{what} would need {Describe(bytes)} of memory, but this process may use {Describe(Bytes)}. " +
        "Use fewer k-points or bands, or ask for more memory.";

    public static string Describe(double bytes) =>
        bytes < 1e9 ? FormattableString.Invariant($"{bytes / 1e6:0} MB") : FormattableString.Invariant($"{bytes / 1e9:0.0} GB");
}
