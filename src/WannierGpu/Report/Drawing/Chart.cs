using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace WannierGpu.Report.Drawing;

/// <summary>One pair of axes and what is drawn between them, in the house style. Nothing is clipped: the axes must hold the data.</summary>
internal sealed class Chart
{
    /// <summary>The widths, in pixels, of plots of which three, two and one fit across the page.</summary>
    public const double Third = 256, Half = 424, Whole = 936;

    /// <summary>Longer names would run into each other.</summary>
    private const int LongestName = 24;

    private readonly OxySize _area;

    /// <summary>The size is that of the area between the axes, so that equal ranges on a square have equal scales.</summary>
    public Chart(string title, Axis x, Axis y, double width = Third, double height = Third)
    {
        _area = new OxySize(width, height);
        Model = new PlotModel
        {
            Title = title,
            Culture = CultureInfo.InvariantCulture,
            TitleFontSize = 13,
            TextColor = Colours.Ink,
            PlotAreaBorderColor = Colours.Grey,
            Padding = new OxyThickness(0),
            PlotMargins = new OxyThickness(66, 2, 12, 50),
        };
        Add(x, AxisPosition.Bottom).MajorGridlineStyle = LineStyle.Solid;
        Add(y, AxisPosition.Left).MajorGridlineStyle = LineStyle.Solid;
    }

    public PlotModel Model { get; }

    /// <summary>The image that fills the area, if there is one.</summary>
    public HeatMap? Map { get; private set; }

    /// <summary>The size without the title.</summary>
    public OxySize Size => new(
        _area.Width + Model.PlotMargins.Left + Model.PlotMargins.Right, _area.Height + Model.PlotMargins.Top + Model.PlotMargins.Bottom);

    /// <summary>A name from a user, made safe for XML and kept from being read as OxyPlot's _{subscript} or ^{superscript}.</summary>
    public static string Literal(string name) =>
        Html.Printable(name.Length > LongestName ? name[..LongestName] + "…" : name).Replace("{", "\u200B{", StringComparison.Ordinal);

    /// <summary>A line, which is broken at each <see cref="DataPoint.Undefined"/>.</summary>
    public Chart Line(IEnumerable<DataPoint> points, OxyColor colour, double thickness = 1.6, string? name = null)
    {
        var line = new LineSeries { Color = colour, StrokeThickness = thickness, Title = name };
        line.Points.AddRange(points);
        Model.Series.Add(line);
        return this;
    }

    public Chart Dots(IEnumerable<DataPoint> points, OxyColor colour, double radius = 2.4)
    {
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerFill = colour, MarkerSize = radius };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        Model.Series.Add(dots);
        return this;
    }

    /// <summary>A line, with its points marked if they are few enough to tell apart.</summary>
    public Chart Curve(IReadOnlyList<DataPoint> points, OxyColor colour, string? name = null) =>
        Line(points, colour, name: name).Dots(points.Count * 7 < _area.Width ? points : [], colour);

    /// <summary>Text above a point and to its right.</summary>
    public Chart Label(DataPoint at, string text, OxyColor colour)
    {
        Model.Annotations.Add(new TextAnnotation
        {
            Text = text,
            TextPosition = at,
            TextColor = colour,
            FontSize = 11,
            StrokeThickness = 0,
            Offset = new ScreenVector(0, -3),
            TextHorizontalAlignment = HorizontalAlignment.Left,
        });
        return this;
    }

    /// <summary>Tints the strip between two heights.</summary>
    public Chart Strip(double low, double high, OxyColor colour)
    {
        Model.Annotations.Add(
            new RectangleAnnotation { MinimumY = low, MaximumY = high, Fill = colour, Layer = AnnotationLayer.BelowAxes });
        return this;
    }

    /// <summary>Fills the area with a map, and puts its scale on the right.</summary>
    public Chart Fill(HeatMap map, string title)
    {
        var scale = map.IsLogarithmic ? Scales.Logarithmic(title, map.Low, map.High) : Scales.Linear(title, map.Low, map.High);
        Add(scale, AxisPosition.Right).AxisDistance = HeatMap.BarGap + HeatMap.BarWidth;
        var margins = Model.PlotMargins;
        (Map, Model.PlotMargins) = (map, new OxyThickness(margins.Left, margins.Top, 82, margins.Bottom));
        return this;
    }

    private Axis Add(Axis axis, AxisPosition position)
    {
        (axis.Position, axis.IntervalLength, axis.AxisTitleDistance) = (position, position == AxisPosition.Bottom ? 55 : 38, 10);
        (axis.MajorTickSize, axis.MinorTickSize, axis.TicklineColor, axis.MajorGridlineColor) = (4, 0, Colours.Grey, Colours.Faint);
        axis.LabelFormatter ??= value => (Math.Round(value, 12) + 0.0).ToString("G7", CultureInfo.InvariantCulture).Replace('-', '−');
        Model.Axes.Add(axis);
        return axis;
    }
}
