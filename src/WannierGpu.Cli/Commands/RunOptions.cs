using System.CommandLine;
using System.Globalization;

namespace WannierGpu.Cli.Commands;

/// <summary>The options that every calculating command has.</summary>
/// <remarks>They are all taken as text: each new type of option costs milliseconds of compilation at start-up.</remarks>
internal sealed class RunOptions
{
    private readonly Option<string> _start =
        Text("--start", "auto|column|log|amn", "The starting gauge. auto takes a usable .amn, or else column.");
    private readonly Option<string> _device = Text("--device", "NAME", "auto (default), cpu, cuda[:N], opencl[:N] or ilgpu-cpu.");
    private readonly Option<string> _threads = Text("--threads", "N", "Default: the cores that the process may use.");
    private readonly Option<string> _iterations = Text("--max-iterations", "N", "Overrides num_iter; 0 keeps the starting gauge.");
    private readonly Option<string> _folder =
        Text("--out", "DIR", "Where results go. Default: beside the .win; for models, the current folder.");
    private readonly Option<string> _interval =
        Text("--checkpoint-interval", "SECONDS", "How often a long run saves its .chk. Default: 300.");
    private readonly Option<bool> _quiet = new("--quiet") { Description = "No progress and no table." };
    private readonly Option<bool> _alone = new("--alone") { Description = "Ignore mpirun and srun: each rank has seeds of its own." };
    private readonly Option<string[]> _write = new("--write")
    {
        HelpName = "LIST",
        Description =
            "More files, with commas between: u, amn, hr, r, tb, xyz, bands, report, wilson, regularity, and for models overlaps.",
    };

    public RunOptions(Command command)
    {
        foreach (var option in (Option[])[_start, _device, _threads, _iterations, _write, _folder, _interval, _alone, _quiet])
            command.Options.Add(option);
    }

    public static int Count(string text, string option, int least) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) && value >= least
            ? value
            : throw new InputException($"{option} needs a whole number of at least {least}, but has '{text}'.");

    public bool IsQuiet(ParseResult parsed) => parsed.GetValue(_quiet);

    public Rank Rank(ParseResult parsed) => parsed.GetValue(_alone) ? WannierGpu.Rank.Alone : WannierGpu.Rank.Current;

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
