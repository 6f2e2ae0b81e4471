using System.Globalization;
using System.Text;
using System.Xml.Linq;
using OxyPlot;
using WannierGpu.Report.Drawing;

namespace WannierGpu.Report;

/// <summary>The parts of the page. It is built as a tree and never from markup, so that a string can only ever be text.</summary>
internal static class Html
{
    /// <summary>An element, named as in CSS: "p" or "p.warning". It always has an end tag, as HTML wants.</summary>
    public static XElement Tag(string selector, params object?[] content)
    {
        var parts = selector.Split('.');
        return new(parts[0], parts.Length > 1 ? new XAttribute("class", string.Join(' ', parts[1..])) : null, "", content);
    }

    public static XElement Section(string id, string title, params object?[] content) =>
        Tag("section", new XAttribute("id", id), Tag("h2", title), content);

    /// <summary>Stands in for a figure that cannot be drawn.</summary>
    public static XElement Absent(string reason) => Tag("p.absent", reason);

    /// <summary>Charts side by side, as many to a row as fit.</summary>
    public static XElement Figure(IEnumerable<Chart> charts, params object?[] caption) =>
        Tag("figure", Tag("div.charts", charts.Select(chart => Svg.Of(chart))), Tag("figcaption", caption));

    /// <summary>What the colours of a figure stand for.</summary>
    public static XElement Key(params IEnumerable<(OxyColor Colour, string Name)> entries) => Tag("div.key", entries.Select(entry =>
        Tag("span", Tag("i", new XAttribute("style", $"background:{entry.Colour.Css()}")), entry.Name)));

    /// <summary>Ω with a subscript.</summary>
    public static object[] Omega(string part) => ["Ω", Tag("sub", part)];

    /// <summary>A number with a true minus sign, which zero never has.</summary>
    public static string Fixed(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture).Replace('-', '−');

    /// <summary>Text with U+FFFD in place of each character that XML cannot hold.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        (Rune.IsControl(rune) && rune.Value != '\n') || rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));
}
