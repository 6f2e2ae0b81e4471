using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using WannierGpu.Output;
using WannierGpu.Report.Drawing;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>The centres among the atoms, seen along each Cartesian axis.</summary>
internal static class CrystalSection
{
    /// <summary>With more centres, their numbers would hide them.</summary>
    private const int MostNumbered = 24;

    /// <summary>Less than this share of a view's width is a dot's own size: such a view is flat, and such centres coincide.</summary>
    private const double Indistinct = 0.03;

    /// <summary>The room, in pixels, that a character of a label takes, with its dot below it.</summary>
    private static readonly OxySize Letter = new(7, 18);

    public static XElement? Of(Findings findings)
    {
        if (findings.Result.Functions is not { } functions)
            return null;

        var scene = new CrystalScene(functions.Cell, functions.Grid, findings.Atoms, functions.Spread.Centres);
        var species = findings.Atoms.Select(atom => atom.Label).Distinct().ToList();
        OxyColor Colour(string label) => Colours.Species[species.IndexOf(label) % Colours.Species.Count];

        var lengths = Enumerable.Range(0, 3).Select(scene.Extent).Select(extent => extent.High - extent.Low).ToArray();
        var (width, longest) = (1.16 * lengths.Max() + 0.1, Array.IndexOf(lengths, lengths.Max()));
        (int Across, int Up)[] views = [(0, 1), (0, 2), (1, 2)];
        var shown = views.Where(view => Math.Min(lengths[view.Across], lengths[view.Up]) > Indistinct * width)
            .DefaultIfEmpty(views[longest / 2]).ToArray();
        var side = shown.Length == 3 ? Chart.Third : Chart.Half;
        return Section("crystal", "Centres among the atoms", Figure(
            shown.Select(view => Draw(scene, view.Across, view.Up, width, side, site => Colour(findings.Atoms[site.Index].Label))),
            Key([(Colours.Orange, "Wannier centres"), .. species.Select(label => (Colour(label), label))]),
            scene.Edges is [] ? "The cell is mostly empty, and is not drawn." : "The outline is the cell, in its periodic directions.",
            species is [] ? " The input lists no atoms." : null,
            scene.Sites.Count > findings.Atoms.Count ? " Pale atoms are periodic images that lie next to a centre." : null));
    }

    private static Chart Draw(CrystalScene scene, int across, int up, double width, double side, Func<AtomImage, OxyColor> colour)
    {
        var chart = new Chart($"Along {"xyz"[3 - across - up]}", Scale(across), Scale(up), side, side);
        var radius = Math.Clamp(0.3 * side / width, 3, 10);
        chart.Line(Strokes(scene.Edges), Colours.Ink.Paler(0.4), 0.8).Line(Strokes(scene.Bonds), Colours.Grey.Paler(0.3), radius / 3);
        var kinds = scene.Sites.GroupBy(site => (Given: site.Cell == default, Colour: colour(site)));
        foreach (var sites in kinds.OrderBy(kind => kind.Key.Given))
            chart.Dots(sites.Select(site => Project(site.Position)), sites.Key.Colour.Paler(sites.Key.Given ? 0 : 0.6), radius);

        DataPoint[] centres = [.. scene.Centres.Select(Project)];
        chart.Dots(centres, OxyColors.White, radius / 2 + 1).Dots(centres, Colours.Orange, radius / 2 + 0.3);
        foreach (var (at, numbers) in Numbers(centres, width, pixel: width / side))
            chart.Label(new DataPoint(at.X + radius / 2 * width / side, at.Y), numbers, Colours.Ink);
        return chart;

        DataPoint Project(Vec3 point) => new(point[across], point[up]);

        IEnumerable<DataPoint> Strokes(IEnumerable<(Vec3 From, Vec3 To)> lines) =>
            lines.SelectMany(line => (DataPoint[])[Project(line.From), Project(line.To), DataPoint.Undefined]);

        Axis Scale(int axis)
        {
            var (low, high) = scene.Extent(axis);
            return Scales.Linear($"{"xyz"[axis]} (Å)", (low + high - width) / 2, (low + high + width) / 2);
        }
    }

    /// <summary>The functions' numbers, with coincident ones together, or none if any would overprint another.</summary>
    private static (DataPoint At, string Text)[] Numbers(DataPoint[] centres, double width, double pixel)
    {
        if (centres.Length > MostNumbered)
            return [];

        bool Coincide(DataPoint a, DataPoint b) => double.Hypot(a.X - b.X, a.Y - b.Y) < Indistinct * width;
        (DataPoint At, string Text)[] labels =
        [
            .. centres.Index()
                .GroupBy(centre => centres.First(other => Coincide(other, centre.Item)))
                .Select(together => (together.Key, string.Join(',', together.Select(centre => centre.Index + 1)))),
        ];
        var crowded = labels.Any(left => labels.Any(right => left.Text != right.Text
            && Math.Abs(left.At.Y - right.At.Y) < Letter.Height * pixel
            && left.At.X <= right.At.X && right.At.X < left.At.X + (left.Text.Length + 1) * Letter.Width * pixel));
        return crowded ? [] : labels;
    }
}
