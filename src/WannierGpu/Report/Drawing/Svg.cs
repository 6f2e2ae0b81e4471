using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Series;

namespace WannierGpu.Report.Drawing;

/// <summary>Charts as an image that scales, and can stand alone or in a page.</summary>
internal static class Svg
{
    private const double TitleHeight = 27;

    /// <summary>The charts side by side, on white.</summary>
    public static XElement Of(params IReadOnlyList<Chart> charts)
    {
        var (canvas, width, height) = (new SvgCanvas(), 0.0, charts.Max(chart => chart.Size.Height) + TitleHeight);
        foreach (var chart in charts)
        {
            Draw(chart, canvas, new OxyRect(width, 0, chart.Size.Width, chart.Size.Height + TitleHeight));
            width += chart.Size.Width;
        }

        return new XElement(
            SvgCanvas.Ns + "svg", new XAttribute("width", width), new XAttribute("height", height),
            new XAttribute("viewBox", FormattableString.Invariant($"0 0 {width} {height}")),
            new XAttribute("style", "background:white;font-family:Arial,Helvetica,sans-serif"), new XAttribute("role", "img"),
            new XAttribute("aria-label", string.Join("; ", charts.Select(chart => chart.Model.Title))), canvas.Groups);
    }

    private static void Draw(Chart chart, SvgCanvas canvas, OxyRect place)
    {
        IPlotModel model = chart.Model;
        model.Update(updateData: true);

        // A map's place is known only once the axes are drawn, and any lines go on top of it.
        Series[] above = chart.Map is null ? [] : [.. chart.Model.Series];
        Array.ForEach(above, series => series.IsVisible = false);
        model.Render(canvas, place);
        if (chart.Model.GetLastPlotException() is { } fault)
            throw new InvalidOperationException($"The figure '{chart.Model.Title}' could not be drawn.", fault);
        if (chart.Map is not { } map)
            return;

        var area = chart.Model.PlotArea;
        canvas.DrawPng(map.Image(), area);
        foreach (var series in above)
            series.Render(canvas);
        canvas.DrawPng(HeatMap.Bar(), new OxyRect(area.Right + HeatMap.BarGap, area.Top, HeatMap.BarWidth, area.Height));
    }
}
