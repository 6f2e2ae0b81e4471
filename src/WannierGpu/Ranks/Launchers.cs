using System.Globalization;

namespace WannierGpu.Ranks;

/// <summary>What each launcher tells the processes that it starts.</summary>
internal static class Launchers
{
    /// <summary>
    /// The variables for the rank, the count, and both on the node. These come before Slurm's, since such a launcher may start its helpers
    /// with srun, whose variables then describe those.
    /// </summary>
    private static readonly string[][] Own =
    [
        ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE"],
        ["MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_LOCAL_RANK", "MV2_COMM_WORLD_LOCAL_SIZE"],
        ["PALS_RANKID", "PMI_SIZE PALS_WORLD_SIZE PALS_NRANKS", "PALS_LOCAL_RANKID PMI_LOCAL_RANK", "PALS_LOCAL_SIZE PMI_LOCAL_SIZE"],
        ["PMI_RANK PMI_ID", "PMI_SIZE", "MPI_LOCALRANKID PMI_LOCAL_RANK", "MPI_LOCALNRANKS PMI_LOCAL_SIZE"],
        ["PMIX_RANK", "PMIX_SIZE PMIX_JOB_SIZE PMI_SIZE", "PMIX_LOCAL_RANK", "PMIX_LOCAL_SIZE"],
    ];

    /// <param name="variable">Reads the environment.</param>
    /// <param name="hasTerminal">Whether the process has a controlling terminal.</param>
    /// <param name="ask">Asks a PMIx launcher, which puts only the rank in the environment.</param>
    public static Rank Detect(Func<string, string?> variable, Func<bool> hasTerminal, Func<Rank?> ask)
    {
        // An sbatch script has SLURM_PROCID and SLURM_NTASKS too, but only srun makes a step. The numbers of the pseudo-steps
        // (batch, extern, interactive) are negative, or too large for an int.
        var (task, tasks) = (Number("SLURM_PROCID"), Number("SLURM_STEP_ID") is null ? null : Number("SLURM_STEP_NUM_TASKS"));
        foreach (var names in Own)
        {
            if (Number(names[0]) is not { } index)
                continue;

            // srun sets the variables of PMI and PMIx too, but says more in its own.
            var (count, local) = (Number(names[1]), Number(names[3]));
            if (tasks is not null && index == task && (count ?? tasks) == tasks && local is null)
                break;
            return count is null && variable("PMIX_NAMESPACE") is not null && ask() is { } told
                ? told
                : Of(index, count, Number(names[2]), local);
        }

        // Under srun --pty, only the first task has the shell from which we were started. A further srun from there hands the
        // variable on to its tasks, but not the terminal.
        var isTask = variable("SLURM_PTY_PORT") is null || task != 0 || Number("SLURM_TASK_PID") == Environment.ProcessId || !hasTerminal();
        return tasks is null || task is null || !isTask
            ? Rank.Alone
            : Of(task.Value, tasks, Number("SLURM_LOCALID"), TasksOnNode(variable("SLURM_STEP_TASKS_PER_NODE"), Number("SLURM_NODEID")));

        int? Number(string names)
        {
            int? value = null;
            foreach (var name in names.Split(' '))
                value ??= Parse(variable(name));
            return value;
        }
    }

    public static int? Parse(string? text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : null;

    public static bool HasTerminal() => FileFault.Tolerate(() => File.OpenHandle("/dev/tty", share: FileShare.ReadWrite).Dispose());

    /// <summary>Where a launcher does not say how the ranks are placed, all are taken to be here, which never overloads the node.</summary>
    private static Rank Of(int index, int? count, int? localIndex, int? localCount) =>
        index >= count ? Rank.Alone : new Rank(index, count ?? 1, localIndex ?? index, Math.Max(1, localCount ?? count ?? 1));

    /// <summary>Slurm writes 4, 4, 4, 2 as "4(x3),2".</summary>
    private static int? TasksOnNode(string? list, int? node)
    {
        var left = node ?? 0;
        foreach (var entry in (list ?? "").Split(','))
        {
            var parts = entry.TrimEnd(')').Split("(x");
            left -= Parse(parts.Length > 1 ? parts[1] : null) ?? 1;
            if (left < 0)
                return Parse(parts[0]);
        }

        return null;
    }
}
