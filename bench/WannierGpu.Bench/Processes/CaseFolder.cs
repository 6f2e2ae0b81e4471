using System.Globalization;
using System.IO.Compression;
using System.Text.Json.Nodes;

namespace WannierGpu.Bench.Processes;

/// <summary>An unpacked copy of a case in a temporary folder.</summary>
internal sealed class CaseFolder : IDisposable
{
    public CaseFolder(string? source, bool projections)
    {
        foreach (var path in source is null ? [] : Directory.GetFiles(source))
        {
            var packed = path.EndsWith(".gz", StringComparison.Ordinal);
            var name = packed ? Path.GetFileNameWithoutExtension(path) : Path.GetFileName(path);
            if (Path.GetExtension(name) == ".win")
                Seed = Path.GetFileNameWithoutExtension(name);
            if (Path.GetExtension(name) == ".amn" && !projections)
                continue;

            using Stream input = packed ? new GZipStream(File.OpenRead(path), CompressionMode.Decompress) : File.OpenRead(path);
            using var output = File.Create(Path.Combine(Folder, name));
            input.CopyTo(output);
        }
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("wanniergpu-bench-").FullName;

    public string Seed { get; } = "silicon";

    public JsonNode Summary => JsonNode.Parse(File.ReadAllText(this[".summary.json"]))!;

    public string this[string ending] => Path.Combine(Folder, Seed + ending);

    /// <summary>The last number on the last line of the .wout that holds some words.</summary>
    public double Reported(string words) => double.Parse(
        File.ReadLines(this[".wout"]).Last(line => line.Contains(words, StringComparison.Ordinal))
            .Split([' ', '|'], StringSplitOptions.RemoveEmptyEntries)[^1],
        CultureInfo.InvariantCulture);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
