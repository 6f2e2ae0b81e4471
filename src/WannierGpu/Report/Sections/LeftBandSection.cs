using System.Xml.Linq;
using WannierGpu.Report.Drawing;
using static WannierGpu.Report.Drawing.Scales;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>The band that partial functions leave out.</summary>
internal static class LeftBandSection
{
    private const double Side = 356;

    public static XElement? Of(WannierResult result)
    {
        if (result.Left is not var (normal, curvature))
            return null;

        var values = curvature.Cast<double>().ToArray();
        var (across, up) = (Period($"k{Subscript((normal + 1) % 3)}"), Period($"k{Subscript((normal + 2) % 3)}"));
        var chart = new Chart($"Chern number {Fixed(values.Average(), 0)}", across, up, Side, Side);
        return Section("left", "The band that is left", Figure(
            [chart.Fill(new HeatMap(curvature, values.Min() - 1e-3, values.Max() + 1e-3), "Berry curvature")],
            "At each k, one state of the bands is orthogonal to all the functions. This is its curvature, ",
            "in units in which the mean over the plane is its Chern number. No localised function can hold it."));
    }
}
