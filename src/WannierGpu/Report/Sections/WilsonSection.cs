using System.Xml.Linq;
using OxyPlot;
using WannierGpu.Report.Drawing;
using static WannierGpu.Report.Drawing.Scales;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>The hybrid Wannier centres, in which the Chern numbers and Z2 can be seen.</summary>
internal static class WilsonSection
{
    /// <summary>In one chart. A dot takes about 50 bytes.</summary>
    private const int MostDots = 900;

    /// <summary>A dot this close to the cut, in lattice vectors, is drawn on both sides, so that rounding does not choose.</summary>
    private const double OnTheCut = 0.002;

    public static XElement Of(WannierResult result) => Section("wilson", "Wilson loops", Content(result, result.Neighbours.Grid));

    public static Chart Draw(WilsonFlow flow, KGrid grid, string title, double width = Chart.Third)
    {
        var (loops, origin) = (flow.Centres.Length, grid.Origin[flow.FlowAxis]);
        var shown = Enumerable.Range(0, origin == 0 ? loops + 1 : loops).Thinned(MostDots / flow.Centres[0].Length);
        var dots = shown.SelectMany(loop => flow.Centres[loop % loops].SelectMany(centre => (double[])[centre - 1, centre, centre + 1])
            .Where(centre => Math.Abs(centre - 0.5) < 0.5 + OnTheCut)
            .Select(centre => new DataPoint(origin + (double)loop / loops, centre)));
        return new Chart(title, Period($"k{Subscript(flow.FlowAxis)}"), Period($"Centre along a{Subscript(flow.LoopAxis)}"), width)
            .Dots(dots, Colours.Blue, width < 6 * shown.Length || flow.Centres[0].Length > 16 ? 1.6 : 2.6);
    }

    private static XElement Content(WannierResult result, KGrid grid)
    {
        if (grid.Count == 1)
            return Absent("A single k-point has no loops.");
        if (result.Topology.Flows is [])
            return Absent("The loops were not measured: they mean something only for bands that the grid shows to be isolated.");
        if (result.Topology.Flows is [{ Centres: [var centres] } only])
        {
            return Tag("p", $"A line has a single loop. Its eigenphases are the centres, in units of a{Subscript(only.LoopAxis)}: ",
                string.Join(", ", centres.Select(centre => Fixed(centre, 4))), ".");
        }

        var width = result.Topology.Flows.Count == 1 ? Chart.Whole : Chart.Third;

        // The planes through the first point make one row, and the middle planes the next.
        return Figure(
            result.Topology.Flows.OrderBy(flow => flow.Start != 0).Select(flow => Draw(flow, grid, Plane(flow, grid), width)),
            "The eigenphases of the Wilson loops, as hybrid Wannier centres. No gauge changes them. Their net winding across a plane is " +
            "its Chern number, up to the sign of its orientation.",
            result.Z2 is null ? null : " Z₂ is odd on a plane where the Kramers pairs change partners between k = 0 and k = ½.");
    }

    private static string Plane(WilsonFlow flow, KGrid grid) =>
        FormattableString.Invariant($"Plane k{Subscript(flow.Normal)} = {grid[flow.Start][flow.Normal]:0.###}");
}
