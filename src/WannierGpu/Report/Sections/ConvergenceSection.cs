using System.Xml.Linq;
using OxyPlot;
using WannierGpu.Report.Drawing;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>The course of each iteration. Different functionals are never joined by a line, nor measured against each other.</summary>
internal static class ConvergenceSection
{
    private const int MostPoints = 600;
    private const double Width = Chart.Half, Height = 210;

    /// <summary>Values that differ by less than this share of themselves differ by rounding.</summary>
    private const double Rounding = 1e-14;

    public static XElement? Of(WannierResult result) => result is { Course: null, SubspaceCourse: null }
        ? null
        : Section(
            "convergence", "Convergence", Disentanglement(result.SubspaceCourse?.History ?? []),
            Minimisation(result.Course?.History ?? []));

    private static XElement? Disentanglement(IReadOnlyList<double> history) => history.Count < 2 ? null : Figure(
        Charts("Disentanglement", "Invariant part (Å²)", [new(Colours.Green, [.. history.Select((omega, n) => new DataPoint(n, omega))])]),
        "The subspace is chosen to make ", Omega("I"), " least. Nothing that follows changes it.");

    private static XElement? Minimisation(IReadOnlyList<Iterate> history)
    {
        if (history.Count < 2)
            return history.Count == 0 ? null : Absent("The minimisation took no step from the starting gauge.");

        DataPoint[] Points(SpreadForm form) =>
            [.. history.Index().Where(entry => entry.Item.Form == form).Select(entry => new DataPoint(entry.Index, entry.Item.Value))];
        var (smooth, final, penalised) = (Points(SpreadForm.Smooth), Points(SpreadForm.Objective), Points(SpreadForm.Penalised));
        if (smooth is [] && penalised is [])
            return Figure(Charts("Minimisation", "Spread (Å²)", [new(Colours.Blue, final)]), "The spread Ω, by L-BFGS.");

        Stage[] stages =
            [new(Colours.Blue, final[..1]), new(Colours.Orange, smooth), new(Colours.Blue, final[1..]), new(Colours.Green, penalised)];
        (OxyColor, string)[] key =
            [(Colours.Blue, "Spread Ω"), (Colours.Orange, "Smooth functional"), (Colours.Green, "Ω and the penalty")];
        return Figure(
            Charts("Minimisation", "Spread (Å²)", stages), Key(penalised is [] ? key[..2] : key),
            "A smooth functional with no logarithms brings the gauge into the right valley, and Ω is then minimised from there",
            penalised is [] ? ". " : ", with a penalty on long hoppings. ",
            "They are different functionals, so their values need not meet.");
    }

    private static IEnumerable<Chart> Charts(string title, string quantity, Stage[] stages)
    {
        var last = (int)stages.SelectMany(stage => stage.Points).Max(point => point.X);
        var course = new Chart(title, Scales.Count("Iteration", last), Scales.Linear(quantity), Width, Height);
        course.Model.Axes[1].MinimumRange = 1e-3;
        foreach (var (colour, points) in stages)
            course.Curve(points.Thinned(MostPoints), colour);
        yield return course;

        var excesses = Array.ConvertAll(stages, stage => stage with { Points = Excess(stage.Points) });
        if (excesses.SelectMany(stage => stage.Points).Select(point => point.Y).ToArray() is not [_, ..] values)
            yield break;

        var rate = new Chart(
            "Distance from the last value", Scales.Count("Iteration", last), Scales.Logarithmic("Å²", values), Width, Height);
        foreach (var (colour, points) in excesses)
            rate.Curve(points.Thinned(MostPoints), colour);
        yield return rate;
    }

    private static DataPoint[] Excess(DataPoint[] points) =>
    [
        .. points.Select(point => new DataPoint(point.X, Math.Abs(point.Y - points[^1].Y)))
            .Where(excess => excess.Y > Rounding * Math.Abs(points[^1].Y)),
    ];

    private sealed record Stage(OxyColor Colour, DataPoint[] Points);
}
