using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using WannierGpu.Report.Drawing;
using static WannierGpu.Report.Drawing.Scales;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>‖∇ₖu‖ over the zone. Wherever points are merged the largest is shown, so that no vortex or tear is lost.</summary>
internal static class RegularitySection
{
    private const string Quantity = "‖∇u‖ (Å)";
    private const string Meaning = "How fast the Bloch frame changes with k. A vortex shows as a sharp peak, and a tear as a line. " +
        "The even background grows with the centres' distance from the origin, and does no harm.";
    private const int MostPixels = 256;
    private const double MapSide = 356;

    /// <summary>A scale spans at least this share of its top, and this many Å, so that rounding does not fill it with noise.</summary>
    private const double NarrowestScale = 1e-3;

    public static XElement? Of(WannierResult result)
    {
        if (result.Course?.Regularity is not var (before, after))
            return null;

        var grid = result.Neighbours.Grid;
        return Section("regularity", "Smoothness of the gauge", grid.SampledAxes() switch
        {
            [] => Absent("With a single k-point, there is no variation over the zone to show."),
            [var axis] => Figure([Curves(grid, axis, before, after)], Key((Colours.Orange, "Start"), (Colours.Blue, "Result")), Meaning),
            var axes => Figure(
                Maps(grid, MapSide, ("Start", before), ("Result", after)), Meaning, " The two maps have one scale.",
                axes.Length == 3 ? $" Each pixel is the largest value along k{Subscript(Hidden(grid))}." : null),
        });
    }

    /// <summary>Maps on one scale of colours, for a grid in two or three dimensions. Each title is followed by the largest value.</summary>
    public static Chart[] Maps(KGrid grid, double side, params (string Title, double[] Values)[] fields)
    {
        var (across, up) = (Hidden(grid) == 0 ? 1 : 0, Hidden(grid) == 2 ? 1 : 2);
        var maps = Array.ConvertAll(fields, field => Project(grid, field.Values, across, up));
        var (low, high) = (maps.Min(map => map.Cast<double>().Min()), maps.Max(map => map.Cast<double>().Max()));
        high = Math.Max(high, low + NarrowestScale * (1 + high));
        return
        [
            .. fields.Zip(maps, (field, map) =>
                new Chart($"{field.Title}: up to {Fixed(field.Values.Max(), 2)} Å", Cells(grid, across), Cells(grid, up), side, side)
                    .Fill(new HeatMap(map, low, high), Quantity)),
        ];
    }

    /// <summary>The axis with the fewest points, and the last such.</summary>
    private static int Hidden(KGrid grid) => ((int[])[2, 1, 0]).MinBy(axis => grid.Size[axis]);

    /// <summary>Each point is in the middle of its pixel, and the first at the centre, for a homotopy's seams pass through it.</summary>
    private static Axis Cells(KGrid grid, int axis) =>
        Period($"k{Subscript(axis)}", grid.Origin[axis] - (grid.Size[axis] / 2 + 0.5) / grid.Size[axis]);

    private static double[,] Project(KGrid grid, double[] values, int across, int up)
    {
        var (columns, rows) = (Math.Min(grid.Size[across], MostPixels), Math.Min(grid.Size[up], MostPixels));
        var (map, half) = (new double[columns, rows], new Int3(grid.Size.X / 2, grid.Size.Y / 2, grid.Size.Z / 2));
        for (var k = 0; k < values.Length; k++)
        {
            var point = grid.Coordinates(grid.Neighbour(k, half));
            ref var pixel = ref map[(long)point[across] * columns / grid.Size[across], (long)point[up] * rows / grid.Size[up]];
            pixel = Math.Max(pixel, values[k]);
        }

        return map;
    }

    private static Chart Curves(KGrid grid, int axis, double[] before, double[] after)
    {
        DataPoint[] Points(double[] values) =>
        [
            .. values.Select((value, k) => new DataPoint(grid[k][axis], value)).Chunk((values.Length - 1) / MostPixels + 1)
                .Select(run => run.MaxBy(point => point.Y)),
        ];
        var top = 1.1 * Math.Max(before.Max(), after.Max()) + NarrowestScale;
        return new Chart("Along the zone", Period($"k{Subscript(axis)}"), Linear(Quantity, 0, top), Chart.Whole)
            .Curve(Points(before), Colours.Orange).Curve(Points(after), Colours.Blue);
    }
}
