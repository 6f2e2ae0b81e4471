using System.Xml.Linq;
using WannierGpu.Output;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>The table of centres and spreads. The two nearest atoms tell a bond from an orbital on a site.</summary>
internal static class FunctionsSection
{
    public static XElement? Of(Findings findings)
    {
        if (findings.Result.Functions is not { Spread: var spread } functions)
            return null;

        var (images, widest) = (new AtomImages(functions.Cell, findings.Atoms), spread.Spreads.Max());
        var head = Tag(
            "tr", ((string[])["Function", "x (Å)", "y (Å)", "z (Å)", "Spread (Å²)", ""]).Select(name => Tag("th", name)),
            Tag("th.atom", findings.Atoms.Count > 0 ? "Nearest atoms" : ""));
        var rows = spread.Centres.Select((centre, n) => Tag(
            "tr", Tag("td", n + 1),
            ((double[])[centre.X, centre.Y, centre.Z, spread.Spreads[n]]).Select(value => Tag("td", Fixed(value, 6))),
            Tag("td.bar", Tag("div", new XAttribute("style", $"width:{(int)Math.Round(100 * spread.Spreads[n] / widest)}%"))),
            Tag("td.atom", string.Join(", ", images.About(centre).Take(2).Select(Describe)))));
        var sum = Tag(
            "figcaption", "Ω = ", Omega("I"), " + ", Omega("D"), " + ", Omega("OD"),
            $" = {Fixed(spread.Invariant, 6)} + {Fixed(spread.Diagonal, 6)} + {Fixed(spread.OffDiagonal, 6)}",
            $" = {Fixed(spread.Total, 6)} Å².",
            findings.Atoms.Count > 0 ? " Atoms are numbered as in the input, and distances are to their nearest periodic images." : null);
        var table = Tag("table", Tag("thead", head), Tag("tbody", rows));
        return Section("functions", "Centres and spreads", Tag("figure", Tag("div.rows", table), sum));

        string Describe(AtomImage image) => $"{findings.Atoms[image.Index].Label} ({image.Index + 1}) {Fixed(image.Distance, 3)} Å";
    }
}
