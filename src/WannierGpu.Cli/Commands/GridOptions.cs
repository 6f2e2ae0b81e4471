using System.CommandLine;

namespace WannierGpu.Cli.Commands;

/// <summary>The options that say how a model's bands are sampled and disentangled.</summary>
internal sealed class GridOptions
{
    private readonly Option<string[]> _grid = new("--grid")
    {
        HelpName = "N1 [N2 [N3]]",
        Description = "The k-points along each periodic direction.",
        Required = true,
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<string> _functions =
        RunOptions.Text("--num-wann", "N", "Fewer functions than bands, which are then by default all.");
    private readonly Option<string> _frozen =
        RunOptions.Text("--frozen", "[MIN]:[MAX]", "The energies, in eV, whose states the functions must span.");
    private readonly Option<string> _outer = RunOptions.Text("--outer", "[MIN]:[MAX]", "The energies whose states they may use.");
    private readonly Option<string> _order =
        RunOptions.Text("--higher-order", "N", "The order of the finite differences, as higher_order_n. Default: 1.");

    public GridOptions(Command command) => Array.ForEach<Option>([_grid, _functions, _frozen, _outer, _order], command.Options.Add);

    public ModelRequest Request(ParseResult parsed, ModelOptions model) =>
        model.Request(parsed, [.. parsed.GetRequiredValue(_grid).Select(size => RunOptions.Count(size, "--grid", 1))]) with
        {
            Order = RunOptions.Count(parsed, _order, 1) ?? 1,
            Entanglement = (RunOptions.Count(parsed, _functions, 1), Window(parsed, _frozen), Window(parsed, _outer)) switch
            {
                (null, null, null) => null,
                var (count, inner, wide) => new Entanglement(count ?? 0) { Frozen = inner, Outer = wide ?? new() },
            },
        };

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
}
