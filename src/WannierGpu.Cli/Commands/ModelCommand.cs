using System.CommandLine;
using System.Globalization;

namespace WannierGpu.Cli.Commands;

/// <summary>wanniergpu model NAME|FILE --grid …</summary>
internal static class ModelCommand
{
    private const string Description = """
        Wannierise bands of a tight-binding model.

        Examples:
          wanniergpu model silicon --grid 46
          wanniergpu model kane-mele --grid 200 --set lambda_v=6 --start log
          wanniergpu model bi2se3_hr.dat --bands 1-18 --grid 16
          wanniergpu model silicon --grid 12 --num-wann 6 --frozen :1.5
        """;

    public static Command Build()
    {
        var name = new Argument<string>("MODEL")
        {
            Description = "silicon, kane-mele, haldane, or a file X_hr.dat or X_tb.dat. It comes before --grid and --set.",
        };
        var grid = new Option<string[]>("--grid")
        {
            HelpName = "N1 [N2 [N3]]",
            Description = "The k-points along each periodic direction.",
            Required = true,
            AllowMultipleArgumentsPerToken = true,
        };
        var bands = new Option<string>("--bands")
        {
            HelpName = "FIRST-LAST",
            Description = "Counted from 1. Default for built-in models: the occupied bands.",
        };
        var set = new Option<string[]>("--set")
        {
            HelpName = "KEY=VALUE",
            Description = "kane-mele: t (1), lambda_so (1), lambda_v (0), lambda_r (1). haldane: t1 (1), t2 (0.15), phi (π/2), m (0).",
            AllowMultipleArgumentsPerToken = true,
        };

        var functions = RunOptions.Text("--num-wann", "N", "Fewer functions than bands, which are then by default all.");
        var frozen = RunOptions.Text("--frozen", "[MIN]:[MAX]", "The energies, in eV, whose states the functions must span.");
        var outer = RunOptions.Text("--outer", "[MIN]:[MAX]", "The energies whose states they may use.");

        var command = new Command("model", Description) { name, grid, bands, set, functions, frozen, outer };
        var options = new RunOptions(command);
        command.SetAction(parsed => SingleRun.Execute(parsed, options, job => Job.ForModel(
            new ModelRequest(
                parsed.GetRequiredValue(name), [.. parsed.GetRequiredValue(grid).Select(size => RunOptions.Count(size, "--grid", 1))])
            {
                Bands = parsed.GetValue(bands) is { } range ? Bands(range) : null,
                Parameters = Parameters(parsed.GetValue(set) ?? []),
                Entanglement = (RunOptions.Count(parsed, functions, 1), Window(parsed, frozen), Window(parsed, outer)) switch
                {
                    (null, null, null) => null,
                    var (count, inner, wide) => new Entanglement(count ?? 0) { Frozen = inner, Outer = wide ?? new() },
                },
            },
            job)));
        return command;
    }

    private static Range Bands(string text)
    {
        var ends = text.Split('-', 2, StringSplitOptions.TrimEntries);
        var first = RunOptions.Count(ends[0], "The first of --bands FIRST-LAST", 1);
        return (first - 1)..RunOptions.Count(ends[^1], "The last of --bands FIRST-LAST", 1);
    }

    private static EnergyWindow? Window(ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not { } text)
            return null;
        double End(string end, double open) => end.Length == 0 ? open : RunOptions.Number(end, option.Name);
        return text.Split(':') is [var min, var max]
            && new EnergyWindow(End(min, double.NegativeInfinity), End(max, double.PositiveInfinity)) is var window
            && window.Min <= window.Max
            ? window
            : throw new InputException($"{option.Name} needs MIN:MAX in eV, the lower first; either may be left out. It has '{text}'.");
    }

    private static Dictionary<string, double> Parameters(string[] settings)
    {
        var parameters = new Dictionary<string, double>();
        foreach (var setting in settings)
        {
            var parts = setting.Split('=', 2, StringSplitOptions.TrimEntries);
            if (parts.Length < 2 || !double.TryParse(parts[1], NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
                throw new InputException($"--set needs KEY=VALUE, with a number that has a decimal point if any, but has '{setting}'.");
            if (!parameters.TryAdd(parts[0], value))
                throw new InputException($"--set gives {parts[0]} twice.");
        }

        return parameters;
    }
}
