using System.Xml.Linq;
using OxyPlot;
using WannierGpu.Output;
using WannierGpu.Report.Drawing;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>How H(R) falls off with distance, which decides how good the interpolation is.</summary>
internal static class HoppingsSection
{
    public static XElement? Of(Findings findings) => findings.Result.Functions is null ? null : Section(
        "hoppings", "Decay of the hoppings", findings.Staged?.Decay switch
        {
            null => Absent($"The hoppings need the band energies, and there is no {findings.Seed}.eig."),
            [] => Absent("There are no hoppings: H has only on-site energies."),
            var decay => Figure(
                [Draw([.. decay.Select(range => new DataPoint(range.Distance, range.Magnitude))])],
                "The largest |⟨m 0|H|n R⟩| at each distance between two centres. Exponential decay is a straight line.",
                findings.Points.Count == 1 ? null : " What is left where the grid cuts it off is a guide to the error of the bands."),
        });

    private static Chart Draw(DataPoint[] points) => new Chart(
        "Largest hopping", Scales.Linear("Distance between centres (Å)", 0, 1.03 * points[^1].X + 0.1),
        Scales.Logarithmic("|H| (eV)", points.Select(point => point.Y)), Chart.Whole).Dots(points, Colours.Blue, 2.8);
}
