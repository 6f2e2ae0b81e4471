using System.Xml.Linq;
using OxyPlot;
using WannierGpu.Report.Drawing;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>The sizes that were tried for an accuracy, and the interpolated bands against true ones.</summary>
internal static class AccuracySection
{
    private const int MostDots = 2500;

    /// <summary>How far above the judged energies, in eV, the comparison is drawn.</summary>
    private const double Beyond = 4;

    /// <summary>The least error, in meV, that a logarithmic axis has to show.</summary>
    private const double Least = 0.01;

    public static XElement? Of(WannierResult result) =>
        result.BandError is { } error && result.Candidates.Count + error.Comparison.Count > 0
            ? Section("accuracy", "Accuracy of the bands", Candidates(result, error), Comparison(error, result.Neighbours.Cell))
            : null;

    /// <summary>True bands as dots, with the interpolated ones as lines if the points follow a path.</summary>
    public static Chart Bands(BandError error, UnitCell cell, double width)
    {
        var points = Shown(error);
        var steps = points.Zip(points.Skip(1), (from, to) => cell.WaveVector(to.K - from.K).Length).ToArray();
        var usual = steps.Order().ElementAtOrDefault(steps.Length / 2);
        var isPath = usual > 0 && usual < 0.1 * Math.Cbrt(8 * Math.Pow(Math.PI, 3) / cell.Volume);
        var (low, high) = (points.Min(point => point.Interpolated[0]) - 0.5, error.UpTo + Beyond);
        high = Math.Max(low + 1, Math.Min(high, points.Max(point => point.Interpolated[^1]) + 0.5));
        IEnumerable<DataPoint> Dots(Func<ComparedPoint, double[]> energies) => points
            .SelectMany((point, k) => energies(point).Where(e => low < e && e < high).Select(e => new DataPoint(k + 1, e)));

        var (across, up) = (Scales.Count("k-point", points.Length + 1), Scales.Linear("Energy (eV)", low, high));
        var chart = new Chart("True and interpolated", across, up, width, 340)
            .Strip(low, Math.Clamp(error.UpTo, low, high), Colours.Faint.Paler(0.4));
        for (var band = 0; isPath && band < points[0].Interpolated.Length; band++)
        {
            chart.Line(points.SelectMany((point, k) => (DataPoint[])
            [
                .. k > 0 && steps[k - 1] > 4 * usual ? [DataPoint.Undefined] : (DataPoint[])[],
                point.Interpolated[band] < high ? new DataPoint(k + 1, point.Interpolated[band]) : DataPoint.Undefined,
            ]), Colours.Blue);
        }

        return chart.Dots(isPath ? [] : Dots(point => point.Interpolated), Colours.Blue.Paler(0.45), 4)
            .Dots(Dots(point => point.True), Colours.Orange, 1.8);
    }

    /// <summary>The estimate for each number of functions, with the target and the choice marked.</summary>
    public static Chart Ladder(WannierResult result, double width)
    {
        DataPoint[] points = [.. result.Candidates.Select(rung => new DataPoint(rung.Functions, Math.Max(rung.Estimate, Least)))];
        var (target, from, to) = (result.BandError!.Target!.Value, points[0].X - 0.5, points[^1].X + 0.5);
        var functions = Scales.Linear("Functions", from, to);
        functions.MinimumMajorStep = 1;
        var errors = Scales.Logarithmic("Estimated error (meV)", points.Select(point => point.Y).Append(target));
        return new Chart("Candidates", functions, errors, width, 340)
            .Line([new(from, target), new(to, target)], Colours.Green).Label(new(from, target), " target", Colours.Green)
            .Dots(points.Where(point => point.X == result.Count), Colours.Blue.Paler(), 9).Curve(points, Colours.Blue);
    }

    private static XElement? Candidates(WannierResult result, BandError error)
    {
        if (result.Candidates.Count == 0)
            return null;
        var head = Tag("tr", ((string[])["Functions", "Frozen to (eV)", "Ω (Å²)", "Error (meV)"]).Select(name => Tag("th", name)));
        var rows = result.Candidates.Select(rung => Tag(
            rung.Functions == result.Count ? "tr.chosen" : "tr", Tag("td", rung.Functions), Tag("td", Fixed(rung.FrozenMax, 2)),
            Tag("td", Fixed(rung.Spread, 3)), Tag("td", BandError.Rounded(rung.Estimate))));
        return Tag(
            "figure",
            Tag("div.charts", Svg.Of(Ladder(result, Chart.Half)), Tag("div.beside", Tag("table", Tag("thead", head), Tag("tbody", rows)))),
            Tag("figcaption", "More functions allow a wider frozen window. ", error.Estimate <= error.Target
                ? "The fewest that safely meet the target are taken."
                : "None meets the target, so the best is taken."));
    }

    private static XElement? Comparison(BandError error, UnitCell cell)
    {
        if (error.Comparison.Count == 0)
            return null;
        DataPoint[] errors =
        [
            .. Shown(error).SelectMany(point => point.True.Zip(point.Interpolated)).Where(pair => pair.First <= error.UpTo)
                .Select(pair => new DataPoint(pair.First, 1000 * (pair.Second - pair.First))),
        ];
        var scatter = new Chart("Interpolated less true", Scales.Linear("True energy (eV)"), Scales.Linear("Error (meV)"), Chart.Half, 340);
        return Figure(
            [Bands(error, cell, Chart.Half), .. errors is [] ? (Chart[])[] : [scatter.Dots(errors, Colours.Blue, 1.8)]],
            Key((Colours.Blue, "Interpolated"), (Colours.Orange, "True"), (Colours.Faint, "Judged energies")),
            "The measured error is the root mean square over the judged energies. Above the frozen window the bands need not agree.");
    }

    private static ComparedPoint[] Shown(BandError error) =>
        [.. error.Comparison.Thinned(Math.Max(2, MostDots / error.Comparison[0].Interpolated.Length))];
}
