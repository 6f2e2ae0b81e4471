using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using WannierGpu.Properties;

namespace WannierGpu.Jobs.Post;

/// <summary>
/// The sums of an unfinished run, in a hidden file among its outputs. Each is filed under all that it depends on, so one from other
/// input is never taken up, and a file that cannot be read or written only costs the time.
/// </summary>
internal sealed class Journal
{
    /// <summary>A run that is killed loses about this much, or one round.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private readonly string _path, _source;
    private readonly Dictionary<string, MeshState> _states = [];
    private long _written = Stopwatch.GetTimestamp();

    public Journal(string folder, string seed, PostSource source)
    {
        _path = Path.Combine(folder, $".{seed}.post.progress");
        var files = source.Files.Select(path => new FileInfo(OutputSet.Resolve(path)));
        _source = $"{source.Description} {source.Interpolator.Cell[0]} {source.Interpolator.Cell[1]} {source.Interpolator.Cell[2]} "
            + string.Join(' ', files.Select(file => $"{file.Length} {file.LastWriteTimeUtc.Ticks}"));
        if (!File.Exists(_path))
            return;
        try
        {
            foreach (var (key, state) in JsonNode.Parse(File.ReadAllBytes(_path)) as JsonObject ?? [])
            {
                var sums = MemoryMarshal.Cast<byte, Complex>(Convert.FromBase64String((string?)state?["sums"] ?? ""));
                _states[key] = new((long?)state?["lines"] ?? 0, sums.ToArray());
            }
        }
        catch (Exception fault) when (FileFault.Is(fault) || fault is FormatException or InvalidOperationException or ArgumentException)
        {
            _states.Clear();
        }
    }

    public MeshState? Find(MeshProperty property) => _states.GetValueOrDefault(Key(property));

    public void Record(MeshProperty property, MeshState state)
    {
        _states[Key(property)] = state;
        if (Stopwatch.GetElapsedTime(_written) >= Pause)
            Write();
    }

    /// <summary>Whether there is now anything to go on from.</summary>
    public bool Write()
    {
        var all = new JsonObject();
        foreach (var (key, state) in _states.Where(entry => entry.Key.StartsWith(_source, StringComparison.Ordinal)))
            all[key] =
                new JsonObject { ["lines"] = state.Lines, ["sums"] = Convert.ToBase64String(MemoryMarshal.AsBytes(state.Sums.AsSpan())) };
        var written = all.Count > 0 && FileFault.Tolerate(() => WholeFile.Write(_path, Encoding.UTF8.GetBytes(all.ToJsonString())));
        _written = Stopwatch.GetTimestamp();
        return written;
    }

    public void Remove() => FileFault.Tolerate(() => File.Delete(_path));

    private string Key(MeshProperty property) => $"{_source} {property.Key}";
}
