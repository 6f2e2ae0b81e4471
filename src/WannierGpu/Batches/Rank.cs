using System.Globalization;

namespace WannierGpu;

/// <summary>This process's place among those that a launcher started together. It is read from the environment.</summary>
/// <param name="Index">Its number among all, from 0.</param>
/// <param name="Count">How many there are.</param>
/// <param name="LocalIndex">Its number among those on this node.</param>
/// <param name="LocalCount">How many are on this node.</param>
public sealed record Rank(int Index, int Count, int LocalIndex, int LocalCount)
{
    /// <summary>The only process.</summary>
    public static Rank Alone { get; } = new(0, 1, 0, 1);

    /// <summary>This process.</summary>
    public static Rank Current { get; } = Detect(Environment.GetEnvironmentVariable);

    /// <remarks>mpirun comes first, since it may start its helpers with srun, whose variables then describe those.</remarks>
    internal static Rank Detect(Func<string, string?> variable)
    {
        if (Number("OMPI_COMM_WORLD_SIZE") is { } count)
            return Of(Number("OMPI_COMM_WORLD_RANK"), count, Number("OMPI_COMM_WORLD_LOCAL_RANK"), Number("OMPI_COMM_WORLD_LOCAL_SIZE"));
        if (Number("MPI_LOCALNRANKS") is { } localCount)
            return Of(Number("PMI_RANK"), Number("PMI_SIZE"), Number("MPI_LOCALRANKID"), localCount);

        // Under srun --pty, only the first task has the shell from which we were started.
        if (variable("SLURM_PTY_PORT") is not null)
            return Alone;

        // An sbatch script has SLURM_PROCID and SLURM_NTASKS too, but only srun makes a step. The numbers of the pseudo-steps
        // (batch, extern, interactive) are negative, or too large for an int.
        if (Number("SLURM_STEP_ID") is not null && Number("SLURM_STEP_NUM_TASKS") is { } tasks)
        {
            var onNode = TasksOnNode(variable("SLURM_STEP_TASKS_PER_NODE") ?? "", Number("SLURM_NODEID") ?? 0);
            return Of(Number("SLURM_PROCID"), tasks, Number("SLURM_LOCALID"), onNode);
        }

        return Of(Number("PMI_RANK"), Number("PMI_SIZE"), Number("PMI_LOCAL_RANK"), Number("PMI_LOCAL_SIZE"));

        int? Number(string name) => Parse(variable(name));
    }

    internal static int? Parse(string? text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : null;

    /// <summary>Where a launcher does not say how the ranks are placed, all are taken to be here, which never overloads the node.</summary>
    private static Rank Of(int? index, int? count, int? localIndex, int? localCount) =>
        index < count ? new Rank(index.Value, count.Value, localIndex ?? index.Value, Math.Max(1, localCount ?? count.Value)) : Alone;

    /// <summary>Slurm writes 4, 4, 4, 2 as "4(x3),2".</summary>
    private static int? TasksOnNode(string list, int node)
    {
        foreach (var entry in list.Split(','))
        {
            var parts = entry.TrimEnd(')').Split("(x");
            node -= Parse(parts.Length > 1 ? parts[1] : null) ?? 1;
            if (node < 0)
                return Parse(parts[0]);
        }

        return null;
    }
}
