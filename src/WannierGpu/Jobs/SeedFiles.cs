using WannierGpu.Input.Checkpoint;
using WannierGpu.Input.Setup;
using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Subspaces;

namespace WannierGpu.Jobs;

/// <summary>A seed's .win, and where its other files are.</summary>
internal sealed class SeedFiles
{
    private readonly string _stem;
    private readonly HeldSeed? _held;

    public SeedFiles(string seed, JobOptions options, HeldSeed? held = null)
    {
        (_stem, _held) = (Stem(seed), held);
        Name = Path.GetFileName(_stem);
        if (Name.Length == 0)
            throw new InputException($"'{seed}' is not a seed. Give the name of the .win file, with or without its folder and its ending.");

        Folder = options.Folder ?? (Path.GetDirectoryName(_stem) is { Length: > 0 } folder ? folder : ".");
        Errors = new ErrorFile(options.WritesFiles ? Folder : null, Name);

        // A mistyped seed leaves no file behind.
        WinFile Read() =>
            held is { ReadsWin: false } ? WinFile.Of("the settings", held.Settings) : WinFile.Read(this[".win"], held?.Settings);
        Win = Find(".win") is null ? Read() : Errors.Watch(Read);
    }

    /// <summary>The seed without its folder.</summary>
    public string Name { get; }

    /// <summary>Where the outputs go.</summary>
    public string Folder { get; }

    public ErrorFile Errors { get; }

    /// <summary>As it was typed.</summary>
    public WinFile Win { get; }

    public bool HasWin => _held?.ReadsWin ?? true;

    /// <summary>Whether the number of functions is to be chosen.</summary>
    public bool IsOpen => Win.GivenNumWann is null;

    /// <summary>With any counts that it leaves open: those of a checkpoint, or else the most functions that may be chosen.</summary>
    public WinFile Counted()
    {
        if (!IsOpen)
            return Win;
        var (bands, functions) =
            Restarts ? CheckpointReader.Counts(Checkpoint) : (Win.GivenNumBands ?? MmnFile.CountBands(Open(".mmn")), 0);
        return Win.WithCounts(bands, Rungs.Most(functions, bands));
    }

    /// <summary>Those of the .win, .mmn, .amn, .eig and .dmn that exist.</summary>
    public List<string> Present
    {
        get
        {
            List<string> present = HasWin ? [Win.Path] : [];
            foreach (var ending in (string[])[".mmn", ".amn", ".eig", ".dmn"])
            {
                if (!IsHeld(ending) && Find(ending) is { } path)
                    present.Add(path);
            }

            return present;
        }
    }

    /// <summary>The checkpoint among the outputs, where an earlier run with the same options left it, or else beside the .win.</summary>
    public string Checkpoint => InputFile.Find(Path.Combine(Folder, Name + ".chk")) ?? this[".chk"];

    /// <summary>Whether to read the checkpoint. With none to go on from, restart = default begins afresh, as a requeued job must.</summary>
    public bool Restarts => Win.Restart is { } restart && (restart != Restart.Default || InputFile.Find(Checkpoint) is not null);

    /// <summary>Whether the .win lists orbitals for which no .amn was made.</summary>
    public bool LacksProjections =>
        !IsOpen && ProjectionsBlock.Kind(Win) == ProjectionKind.Given && !Win.UseBlochPhases && Find(".amn") is null;

    public string this[string ending] => _stem + ending;

    /// <summary>The seed without the ending of its .win.</summary>
    public static string Stem(string seed) =>
        seed.EndsWith(".win", StringComparison.Ordinal)
            ? seed[..^4]
            : seed.EndsWith(".win.gz", StringComparison.Ordinal) ? seed[..^7] : seed;

    /// <summary>The file, or its gzipped form, if either exists.</summary>
    public string? Find(string ending) =>
        IsHeld(ending) ? _held!.States.GetValueOrDefault(ending)?.Invoke(Win).Path : InputFile.Find(this[ending]);

    /// <summary>The .mmn, .amn or .eig.</summary>
    public EntryFile Open(string ending) => !IsHeld(ending) ? EntryFile.Open(this[ending], hasHeader: ending != ".eig")
        : _held!.States.GetValueOrDefault(ending)?.Invoke(Win)
            ?? throw new InputException($"The {(ending == ".eig" ? "energies" : "projections")} are needed, but are not given.");

    private bool IsHeld(string ending) => _held is not null && ending is ".mmn" or ".amn" or ".eig";
}
