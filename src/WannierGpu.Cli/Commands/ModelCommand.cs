using System.CommandLine;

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
        var grid = new Option<string[]>("--grid")
        {
            HelpName = "N1 [N2 [N3]]",
            Description = "The k-points along each periodic direction.",
            Required = true,
            AllowMultipleArgumentsPerToken = true,
        };
        var functions = RunOptions.Text("--num-wann", "N", "Fewer functions than bands, which are then by default all.");
        var frozen = RunOptions.Text("--frozen", "[MIN]:[MAX]", "The energies, in eV, whose states the functions must span.");
        var outer = RunOptions.Text("--outer", "[MIN]:[MAX]", "The energies whose states they may use.");
        var order = RunOptions.Text("--higher-order", "N", "The order of the finite differences, as higher_order_n. Default: 1.");

        var command = new Command("model", Description) { grid, functions, frozen, outer, order };
        var (model, options) = (new ModelOptions(command), new RunOptions(command));
        command.SetAction(parsed => SingleRun.Execute(parsed, options, job => Job.ForModel(
            model.Request(parsed, [.. parsed.GetRequiredValue(grid).Select(size => RunOptions.Count(size, "--grid", 1))]) with
            {
                Order = RunOptions.Count(parsed, order, 1) ?? 1,
                Entanglement = (RunOptions.Count(parsed, functions, 1), Window(parsed, frozen), Window(parsed, outer)) switch
                {
                    (null, null, null) => null,
                    var (count, inner, wide) => new Entanglement(count ?? 0) { Frozen = inner, Outer = wide ?? new() },
                },
            },
            job)));
        return command;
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
}
