using WannierGpu.Files;
using WannierGpu.Input.Win;
using WannierGpu.Output;

namespace WannierGpu.Tests.Support;

/// <summary>A seed's files in a scratch folder, for us and for Wannier90 to run on.</summary>
internal class SeedFolder : IDisposable
{
    private const string Examples = "/usr/share/doc/wannier90/examples";

    /// <summary>Copies a case, and <see cref="Set"/>s some keywords.</summary>
    public SeedFolder(string folder, string keywords = "")
        : this(new Scratch().Unpack(folder)) => Set(keywords);

    /// <summary>Takes over a folder that holds one .win, or that of a named seed.</summary>
    public SeedFolder(Scratch scratch, string seed = null) =>
        (Scratch, Seed) = (scratch, seed ?? Path.GetFileNameWithoutExtension(Directory.GetFiles(scratch.Folder, "*.win").Single()));

    public Scratch Scratch { get; }

    public string Seed { get; }

    public WinFile Win => WinFile.Read(this[".win"]);

    public string this[string suffix] => Scratch[Seed + suffix];

    /// <summary>The folder of one of the examples that are installed with Wannier90.</summary>
    public static string Example(string name)
    {
        Peer.Require(Directory.Exists(Path.Combine(Examples, name)), "wannier90-data");
        return Path.Combine(Examples, name);
    }

    /// <summary>The files that a DFT code would leave for these bands, with the seed "x". The .win says use_bloch_phases.</summary>
    public static SeedFolder Of(WannierProblem problem, params string[] keywords)
    {
        var scratch = new Scratch();
        using var outputs = new OutputSet(scratch.Folder, "x", []);
        OverlapExport.Stage(outputs, problem.Overlaps, [.. problem.Energies], problem.Atoms, null, keywords);
        outputs.Commit();
        return new SeedFolder(scratch);
    }

    /// <summary>Replaces the lines of the .win that start as those of <paramref name="keywords"/> do.</summary>
    public SeedFolder Set(string keywords)
    {
        static string Name(string line) => line.Trim().Split(' ', '=', ':')[0];
        var given = keywords.Split('\n').Where(line => line.Contains('=')).Select(Name).ToHashSet();
        File.WriteAllLines(this[".win"], [.. File.ReadAllLines(this[".win"]).Where(line => !given.Contains(Name(line))), keywords]);
        return this;
    }

    public SeedFolder WithoutProjections()
    {
        File.Delete(this[".amn"]);
        return this;
    }

    public WannierResult Run(
        JobOptions options = null, IProgress<WannierProgress> progress = null, int threads = 1, CancellationToken cancellation = default)
    {
        using var device = Device.Open("cpu", threads);
        return Job.ForSeed(this[""], options ?? new()).Run(device, progress, cancellation).Result;
    }

    /// <summary>Returns the .wout.</summary>
    public Wout RunWannier90()
    {
        File.Delete(this[".wout"]);
        Peer.Run("wannier90.x", Scratch.Folder, Seed);
        Assert.Contains("All done", File.ReadAllText(this[".wout"])[^400..]);
        return new Wout(this[".wout"]);
    }

    public void Dispose() => Scratch.Dispose();
}
