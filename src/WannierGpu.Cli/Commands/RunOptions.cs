using System.CommandLine;
using System.Globalization;

namespace WannierGpu.Cli.Commands;

/// <summary>What a command is for, which decides its options and how it uses ranks.</summary>
internal enum Purpose
{
    Functions,
    Integers,
    Interpolating,
}

/// <summary>The options that every calculating command has.</summary>
/// <remarks>They are all taken as text: each new type of option costs milliseconds of compilation at start-up.</remarks>
internal sealed class RunOptions
{
    private readonly Option<string> _start =
        Text("--start", "auto|column|log|amn", "The starting gauge. auto takes a usable .amn, or else column.");
    private readonly Option<string> _disentangle =
        Text("--disentangle", "auto|smv|joint", "For entangled bands. auto takes Wannier90's smv with a usable .amn, or else joint.");
    private readonly Option<string> _accuracy =
        Text("--accuracy", "MEV", "Choose num_wann and the frozen window for this band error. Default without num_wann: 10.");
    private readonly Option<string> _fermi = Text("--fermi-energy", "EV", "Overrides fermi_energy.");
    private readonly Option<string> _upTo = Text("--up-to", "EV", "How far above the Fermi energy the bands must be right. Default: 2.");
    private readonly Option<string> _compare =
        Text("--compare-bands", "FILE", "True bands to measure the error against: pw.x's XML, EIGENVAL, or rows of k and energies.");
    private readonly Option<string> _device = Text("--device", "NAME", "auto (default), cpu, cuda[:N], opencl[:N] or ilgpu-cpu.");
    private readonly Option<string> _threads = Text("--threads", "N", "Default: the cores that the process may use.");
    private readonly Option<string> _iterations = Text("--max-iterations", "N", "Overrides num_iter; 0 keeps the starting gauge.");
    private readonly Option<string> _folder =
        Text("--out", "DIR", "Where results go. Default: beside the .win; for models, the current folder.");
    private readonly Option<string> _interval =
        Text("--checkpoint-interval", "SECONDS", "How often a long run saves its .chk. Default: 300.");
    private readonly Option<bool> _symmetric =
        new("--keep-symmetry") { Description = "Let symmetric projections stay on a saddle of the spread.", Arity = ArgumentArity.Zero };
    private readonly Option<string> _split = Text("--split", "N", "N functions span the lowest N bands, and the rest the others.");
    private readonly Option<bool> _partial =
        new("--partial") { Description = "With a Chern number, give the functions that exist: one fewer.", Arity = ArgumentArity.Zero };
    private readonly Option<bool> _quiet = new("--quiet") { Description = "No progress and no table." };
    private readonly Option<bool> _alone = new("--alone") { Description = "Under mpirun or srun, each rank has seeds of its own." };
    private readonly Option<string[]> _write = new("--write")
    {
        HelpName = "LIST",
        Description =
            "More files, with commas between: u, amn, hr, r, tb, xyz, bands, report, wilson, regularity, and for models overlaps.",
    };

    public RunOptions(Command command, Purpose purpose = Purpose.Functions)
    {
        Option[] own = (Purpose = purpose) switch
        {
            Purpose.Functions =>
                [_start, _symmetric, _disentangle, _accuracy, _fermi, _upTo, _compare, _split, _partial, _iterations, _write, _interval],
            Purpose.Interpolating => [_fermi, _write],
            _ => [],
        };
        if (purpose == Purpose.Interpolating)
            (_write.HelpName, _write.Description) = ("report", "Also write SEED.post.report.html, with a plot of each result.");
        foreach (var option in (Option[])[.. own, _device, _threads, _folder, _alone, _quiet])
            command.Options.Add(option);
    }

    public Purpose Purpose { get; }

    public static int Count(string text, string option, int least) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) && value >= least
            ? value
            : throw new InputException($"{option} needs a whole number of at least {least}, but has '{text}'.");

    public bool IsQuiet(ParseResult parsed) => parsed.GetValue(_quiet);

    public Rank Rank(ParseResult parsed) => parsed.GetValue(_alone) ? WannierGpu.Rank.Current.OnItsOwn() : WannierGpu.Rank.Current;

    /// <summary>Where only one rank works, it has the whole node.</summary>
    public Device Open(ParseResult parsed) =>
        (parsed.GetValue(_alone) || Purpose == Purpose.Interpolating ? Rank(parsed) : WannierGpu.Rank.Alone)
        .Open(DeviceName(parsed), Threads(parsed));

    public string DeviceName(ParseResult parsed) => parsed.GetValue(_device) ?? "auto";

    public int? Threads(ParseResult parsed) => Count(parsed, _threads, 1);

    public JobOptions Job(ParseResult parsed)
    {
        var options = new JobOptions
        {
            Start = parsed.GetValue(_start) switch
            {
                null or "auto" => StartingGauge.Auto,
                "column" => StartingGauge.Column,
                "log" => StartingGauge.Logarithm,
                "amn" => StartingGauge.Projections,
                var other => throw new InputException($"--start must be auto, column, log or amn, but is '{other}'."),
            },
            Disentanglement = parsed.GetValue(_disentangle) switch
            {
                null or "auto" => Disentanglement.Auto,
                "smv" => Disentanglement.Smv,
                "joint" => Disentanglement.Joint,
                var other => throw new InputException($"--disentangle must be auto, smv or joint, but is '{other}'."),
            },
            Accuracy = new BandAccuracy
            {
                Target = Number(parsed, _accuracy),
                FermiEnergy = Number(parsed, _fermi),
                UpTo = Number(parsed, _upTo) ?? new BandAccuracy().UpTo,
            },
            KeepsSymmetry = parsed.GetValue(_symmetric),
            Split = Count(parsed, _split, 1),
            AllowsPartial = parsed.GetValue(_partial),
            CompareBands = parsed.GetValue(_compare),
            MaxIterations = Count(parsed, _iterations, 0),
            Outputs = OutputsOf(parsed.GetValue(_write) ?? []),
            Folder = parsed.GetValue(_folder) is var folder and not "" ? folder : throw new InputException("--out needs a folder."),
        };
        return Count(parsed, _interval, 0) is { } seconds ? options with { CheckpointInterval = TimeSpan.FromSeconds(seconds) } : options;
    }

    public static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static int? Count(ParseResult parsed, Option<string> option, int least) =>
        parsed.GetValue(option) is { } text ? Count(text, option.Name, least) : null;

    public static double Number(string text, string option) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw new InputException($"{option} needs a number, with a decimal point if any and no unit, but has '{text}'.");

    private static double? Number(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Number(text, option.Name) : null;

    private static Outputs OutputsOf(string[] lists)
    {
        var outputs = Outputs.None;
        foreach (var name in string.Join(',', lists).Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            outputs |= name switch
            {
                "u" => Outputs.UMatrices,
                "amn" => Outputs.GaugeAmn,
                "hr" => Outputs.Hamiltonian,
                "r" => Outputs.Positions,
                "tb" => Outputs.TightBinding,
                "xyz" => Outputs.Centres,
                "bands" => Outputs.Bands,
                "report" => Outputs.Report,
                "overlaps" => Outputs.Overlaps,
                "wilson" => Outputs.WilsonLoops,
                "regularity" => Outputs.Regularity,
                _ => throw new InputException(
                    $"--write has no '{name}'. It takes u, amn, hr, r, tb, xyz, bands, report, wilson, regularity and overlaps."),
            };
        }

        return outputs;
    }
}
