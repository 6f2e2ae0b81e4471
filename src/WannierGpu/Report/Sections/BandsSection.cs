using System.Xml.Linq;
using OxyPlot;
using WannierGpu.Output;
using WannierGpu.Report.Drawing;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>The interpolated bands and the input's energies. A run that built no functions has only the latter.</summary>
internal static class BandsSection
{
    /// <summary>In all the lines together, at about 12 bytes each, and in all the dots, at about 50.</summary>
    private const int MostVertices = 24_000, MostDots = 2500;

    /// <summary>A band narrower than this, in eV, would be drawn as a straight line.</summary>
    private const double Flat = 1e-3;

    public static XElement Of(Findings findings) => Section("bands", "Bands", findings.Result.Energies is { } energies
        ? Content(findings, findings.Staged?.Bands, [.. energies])
        : Absent($"The bands need the band energies, and there is no {findings.Seed}.eig."));

    private static XElement Content(Findings findings, BandStructure? bands, double[] energies)
    {
        var (cell, grid) = (findings.Result.Neighbours.Cell, findings.Points.Grid);
        if (grid.Count == 1 && (bands is null || IsFlat(bands)))
            return Levels(energies, bands?.Energies[0] ?? []);

        var (path, count) = (bands?.Path ?? new BandPath(cell, DefaultPath.For(cell, grid), 1), energies.Length / grid.Count);
        var dots = GridCrossings.Along(path, grid).Thinned(MostDots / count)
            .SelectMany(at => energies.Skip(at.Index * count).Take(count).Select(energy => new DataPoint(at.Distance, energy))).ToArray();
        if (bands is null && dots is [])
            return Absent("There are no functions to interpolate with, and no point of the grid lies on the path.");

        var (low, high) = (bands?.Lowest ?? dots.Min(dot => dot.Y), bands?.Highest ?? dots.Max(dot => dot.Y));
        var room = 0.05 * (high - low) + 0.01;
        (low, high) = (low - room, high + room);
        var axis = Scales.Marked("", 0, path.Ticks[^1].Distance, [.. path.Ticks.Select(tick => (tick.Distance, Name(tick.Label)))]);
        var chart = new Chart(
            bands is null ? "Input energies" : "Interpolated bands", axis, Scales.Linear("Energy (eV)", low, high), Chart.Whole, 420);
        axis.MajorGridlineColor = Colours.Grey.Paler(0.4);

        List<(OxyColor, string)> key = [];
        if (bands is not null)
        {
            chart.Line(Lines(bands), Colours.Blue, bands.Bands > 40 ? 0.7 : 1.6);
            key.Add((Colours.Blue, "Interpolated"));
        }

        chart.Dots(dots.Where(dot => low < dot.Y && dot.Y < high), Colours.Orange, dots.Length > 400 ? 1.7 : 2.8);
        key.Add((Colours.Orange, dots is [] ? "Input: no point of the grid lies on the path" : "Input, where the grid meets the path"));
        if (findings.Result.Entanglement?.Frozen is { } frozen && frozen.Min < high && low < frozen.Max)
        {
            chart.Strip(Math.Max(frozen.Min, low), Math.Min(frozen.Max, high), Colours.Green.Paler(0.88));
            key.Add((Colours.Green.Paler(0.7), "Frozen window"));
        }

        var result = findings.Result;
        (double? Energy, string Name)[] levels =
        [
            (result.Entanglement?.Outer.Min, "outer window"), (result.Entanglement?.Outer.Max, "outer window"),
            (result.HasOwnTopology ? null : result.BandError?.UpTo, "judged up to here"),
        ];
        foreach (var (energy, name) in levels.Where(level => low < level.Energy && level.Energy < high))
        {
            chart.Line([new(0, energy!.Value), new(path.Ticks[^1].Distance, energy.Value)], Colours.Ink, 0.8)
                .Label(new(0, energy.Value), " " + name, Colours.Ink);
        }

        return Figure([chart], Key(key), Caption(findings.Result.Functions), grid.Count == 1
            ? " With one k-point, any dispersion comes from giving each hopping to the nearest image of its function."
            : null);
    }

    private static bool IsFlat(BandStructure bands) =>
        bands.Energies.All(energies => energies.Zip(bands.Energies[0]).All(pair => Math.Abs(pair.First - pair.Second) < Flat));

    private static XElement Levels(double[] input, double[] spanned)
    {
        static IEnumerable<DataPoint> Points(double[] energies) => energies.Select((energy, n) => new DataPoint(n + 1, energy));
        var chart = new Chart("Energy levels", Scales.Count("Level", input.Length + 1), Scales.Linear("Energy (eV)"), Chart.Whole)
            .Dots(Points(spanned), Colours.Blue.Paler(0.45), 6).Dots(Points(input), Colours.Orange);
        return Figure(
            [chart], Key((Colours.Blue.Paler(0.45), "Of the Wannier functions' Hamiltonian"), (Colours.Orange, "Input")),
            "There is one k-point and no dispersion, as for a molecule.");
    }

    private static string Caption(WannierFunctions? functions) => functions switch
    {
        null => "With no Wannier functions there is nothing to interpolate. The path is the default one for this cell.",
        { Subspace: null } => "The lines pass through the dots by construction. Between them, they are as good as the hoppings are short.",
        _ => "The bands were disentangled, so the lines need pass through the dots only inside a frozen window.",
    };

    /// <summary>Every band, broken at the jumps of the path. Thinning keeps the corners.</summary>
    private static IEnumerable<DataPoint> Lines(BandStructure bands)
    {
        var points = bands.Path.Points;
        var all = Enumerable.Range(0, points.Count);
        var shown = all.Thinned(MostVertices / bands.Bands).Union(all.Where(i => points[i].Label is not null)).Order().ToArray();
        for (var band = 0; band < bands.Bands; band++)
        {
            foreach (var i in shown)
            {
                if (i == 0 || points[i].Distance == points[i - 1].Distance)
                    yield return DataPoint.Undefined;
                yield return new DataPoint(points[i].Distance, bands.Energies[i][band]);
            }
        }
    }

    private static string Name(string label) => Chart.Literal(
        string.Join('|', label.Split('|').Select(name => name.ToUpperInvariant() is "G" or "GAMMA" or @"\GAMMA" ? "Γ" : name)));
}
