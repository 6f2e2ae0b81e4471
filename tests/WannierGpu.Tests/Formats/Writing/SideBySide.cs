using WannierGpu.Formats.Checkpoint;
using WannierGpu.Formats.Reading;
using WannierGpu.Formats.Win;
using WannierGpu.Formats.Writing;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Formats.Writing;

/// <summary>A case on which wannier90.x writes its results, and we write ours from the gauge in its checkpoint.</summary>
internal sealed class SideBySide : IDisposable
{
    private const string Examples = "/usr/share/doc/wannier90/examples";

    /// <summary>Copies a case, and replaces the lines of its .win that start as those of <paramref name="keywords"/> do.</summary>
    public SideBySide(string folder, string keywords)
    {
        Scratch = new Scratch().Unpack(folder);
        Seed = Path.GetFileNameWithoutExtension(Directory.GetFiles(Scratch.Folder, "*.win").Single());
        static string Name(string line) => line.Trim().Split(' ', '=', ':')[0];
        var given = keywords.Split('\n').Where(line => line.Contains('=')).Select(Name).ToHashSet();
        File.WriteAllLines(this[".win"], [.. File.ReadAllLines(this[".win"]).Where(line => !given.Contains(Name(line))), keywords]);
    }

    public Scratch Scratch { get; }

    public string Seed { get; }

    public WinFile Win => WinFile.Read(this[".win"]);

    public WannierFunctions Functions => CheckpointReader.Read(this[".chk"], Win).Functions;

    /// <summary>An input, or one of Wannier90's results.</summary>
    public string this[string suffix] => Scratch[Seed + suffix];

    /// <summary>The folder of one of the examples that are installed with Wannier90.</summary>
    public static string Example(string name)
    {
        Peer.Require(Directory.Exists(Path.Combine(Examples, name)), "wannier90-data");
        return Path.Combine(Examples, name);
    }

    public string Ours(string suffix) => Scratch[Path.Combine("ours", Seed + suffix)];

    public void RunWannier90()
    {
        Peer.Run("wannier90.x", Scratch.Folder, Seed);
        Assert.Contains("All done", File.ReadAllText(this[".wout"])[^400..]);
    }

    /// <summary>Runs both programs, and checks on the way that the size was foretold to within a factor of two.</summary>
    public StagedResults Run(Outputs extra = Outputs.None)
    {
        RunWannier90();
        var (win, files) = (Win, new ResultFiles(Win, extra));
        using var outputs = new OutputSet(Scratch["ours"], Seed, []);
        var estimate = files.Check(outputs, win.Cell, win.KPoints.Grid, win.NumBands, win.NumWann);
        var energies = files.NeedsEnergies ? EigFile.Read(this[".eig"], win) : null;
        var staged = files.Stage(outputs, Functions, win.KPoints, energies, win.Atoms, threads: 2);
        Assert.InRange((double)estimate / outputs.Commit().Sum(path => new FileInfo(path).Length), 0.5, 2);
        return staged;
    }

    public void AssertSame(string suffix, int comments, double noise = 0) =>
        PrintedNumbers.AssertSame(this[suffix], Ours(suffix), comments, noise);

    public void Dispose() => Scratch.Dispose();
}
