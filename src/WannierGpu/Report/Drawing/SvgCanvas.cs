using System.Globalization;
using System.Xml.Linq;
using OxyPlot;

namespace WannierGpu.Report.Drawing;

/// <summary>
/// What OxyPlot draws on. Unlike its own SVG exporter, this measures text beyond Latin-1, writes no ids that would clash on a page, and
/// is compact: coordinates are to a tenth of a pixel, and each run of shapes in one style shares a group.
/// </summary>
internal sealed class SvgCanvas : RenderContextBase
{
    /// <summary>In Arial, as shares of the size: the width of a digit, the height of a line, and the depth of its baseline.</summary>
    private const double Advance = 0.556, LineHeight = 1.15, Ascent = 0.92;

    public static readonly XNamespace Ns = "http://www.w3.org/2000/svg";

    private readonly List<XElement> _groups = [];
    private int _clips;

    public IReadOnlyList<XElement> Groups => _groups;

    public override int ClipCount => _clips;

    /// <summary>Clipping is counted and not applied, for it would halve the marks on an edge.</summary>
    public override void PushClip(OxyRect clippingRectangle) => _clips++;

    public override void PopClip() => _clips--;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Advance * fontSize * text.Length, LineHeight * fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray,
        LineJoin lineJoin) => Add(Paint(OxyColors.Undefined, stroke, thickness), "polyline", ("points", List(points)));

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) => Add(Paint(fill, stroke, thickness), "polygon", ("points", List(points)));

    /// <summary>Every ellipse in a chart is a dot.</summary>
    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        Add(Paint(fill, stroke, thickness), "circle", ("cx", rect.Center.X), ("cy", rect.Center.Y), ("r", rect.Width / 2));

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        var anchor = horizontalAlignment switch { HorizontalAlignment.Left => "start", HorizontalAlignment.Right => "end", _ => "middle" };
        var above = verticalAlignment switch { VerticalAlignment.Top => 0, VerticalAlignment.Bottom => 1, _ => 0.5 };
        var style = $"fill:{fill.Css()};font-size:{Number(fontSize)}px;font-weight:{Number(fontWeight)};text-anchor:{anchor}";
        var turn = rotation == 0 ? null : $"rotate({Number(rotation)} {Number(p.X)} {Number(p.Y)})";
        Add(style, "text", ("x", p.X), ("y", p.Y + fontSize * (Ascent - above * LineHeight)), ("transform", turn)).Value = text ?? "";
    }

    /// <summary>Stretches an image over an area, with sharp pixels.</summary>
    public void DrawPng(byte[] png, OxyRect area) => Add(
        "image-rendering:pixelated", "image", ("x", area.Left), ("y", area.Top), ("width", area.Width), ("height", area.Height),
        ("preserveAspectRatio", "none"), ("href", "data:image/png;base64," + Convert.ToBase64String(png)));

    private static string Number(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    private static string List(IList<ScreenPoint> points) => string.Join(' ', points.Select(p => $"{Number(p.X)},{Number(p.Y)}"));

    private static string Paint(OxyColor fill, OxyColor stroke, double thickness) =>
        $"fill:{fill.Css()};stroke:{stroke.Css()};stroke-width:{Number(thickness)};stroke-linejoin:round";

    private XElement Add(string style, string name, params (string Name, object? Value)[] attributes)
    {
        if (_groups is [] || _groups[^1].Attribute("style")!.Value != style)
            _groups.Add(new XElement(Ns + "g", new XAttribute("style", style)));

        var shape = new XElement(Ns + name);
        foreach (var (key, value) in attributes)
            shape.SetAttributeValue(key, value is double number ? Number(number) : value);
        _groups[^1].Add(shape);
        return shape;
    }
}
