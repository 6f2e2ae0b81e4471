using System.Text.Json.Nodes;

namespace WannierGpu.Tests.Support;

/// <summary>The command line, as a process.</summary>
internal static class Tool
{
    public static string Executable { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "WannierGpu.Cli.exe" : "WannierGpu.Cli");

    public static Finished Run(this Scratch folder, params string[] arguments) => Peer.Run(Executable, folder.Folder, arguments);

    /// <summary>Under Open MPI or MPICH, or under Open MPI with its own variables hidden, which leaves plain PMIx.</summary>
    public static Finished Launch(this Scratch folder, string launcher, int ranks, params string[] arguments) => launcher == "mpich"
        ? Peer.Run("mpirun.mpich", folder.Folder, ["-n", $"{ranks}", Executable, .. arguments])
        : Peer.Run("mpirun.openmpi", folder.Folder,
        [
            .. Environment.IsPrivilegedProcess ? ["--allow-run-as-root"] : (string[])[], "--oversubscribe", "-n", $"{ranks}",
            .. launcher == "pmix" ? ["env", "-u", "OMPI_COMM_WORLD_RANK"] : (string[])[], Executable, .. arguments,
        ]);

    public static JsonNode Summary(this Scratch folder, string seed) => JsonNode.Parse(File.ReadAllText(folder[seed + ".summary.json"]));
}
