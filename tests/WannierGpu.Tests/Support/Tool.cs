using System.Text.Json.Nodes;

namespace WannierGpu.Tests.Support;

/// <summary>The command line, as a process.</summary>
internal static class Tool
{
    public static string Executable { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "WannierGpu.Cli.exe" : "WannierGpu.Cli");

    public static Finished Run(this Scratch folder, params string[] arguments) => Peer.Run(Executable, folder.Folder, arguments);

    public static JsonNode Summary(this Scratch folder, string seed) => JsonNode.Parse(File.ReadAllText(folder[seed + ".summary.json"]));
}
