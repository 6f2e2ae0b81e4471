using System.Xml.Linq;
using WannierGpu.Output;
using static WannierGpu.Report.Html;

namespace WannierGpu.Report.Sections;

/// <summary>The top of the page: what came of the run, what to beware of, and the main numbers.</summary>
internal static class VerdictSection
{
    public static XElement Of(Findings findings)
    {
        var (result, size) = (findings.Result, findings.Points.Grid.Size);
        var grid = findings.Points.Count == 1 ? "one k-point" : $"{size.X} × {size.Y} × {size.Z} k-points";
        var bands = Counted(
            result.Functions?.Subspace?.States.Rows ?? result.Energies?.Count / findings.Points.Count ?? result.Count, "band");
        return Tag(
            "header",
            new XAttribute("id", "verdict"),
            Tag("h1", findings.Seed),
            Tag("p.setting", $"{bands} · {grid} · WannierGpu on {result.Device}"),
            Verdict(result),
            result.Warnings.Select(warning => Tag("p.warning", Tag("strong", "Warning. "), warning)),
            Tag("dl", Facts(result)),
            result.Notes.Select(note => Tag("p.note", note)));
    }

    private static XElement Verdict(WannierResult result)
    {
        var (functions, start) = (Counted(result.Count, "Wannier function"), StartOf(result));
        var (mood, headline, detail) = result.Status switch
        {
            WannierStatus.Obstructed => ("bad", "No localised Wannier functions exist", result.Explanation),
            WannierStatus.Unresolved => ("bad", "No Wannier functions were built", result.Explanation),
            WannierStatus.Partial => ("doubtful", $"{functions} for {result.Count + 1} bands", "One band is left over."),
            _ when result.BandError is { } error && (result.Functions!.Subspace is not null || error.Target is not null) =>
                OfBands(result, error),
            _ when result.Converged => (
                result.Warnings.Count == 0 ? "good" : "doubtful", $"{functions}, converged",
                $"From {start}, in {Counted(result.Evaluations, "evaluation")} of the spread."),
            _ when result.Course!.History.Count <= 1 => ("doubtful", $"{functions}, not minimised", $"The gauge is that of {start}."),
            _ => ("doubtful", $"{functions}, not converged", $"From {start}. An iteration reached its limit first."),
        };
        return Tag($"p.verdict.{mood}", Tag("strong", headline), detail);
    }

    /// <summary>For entangled bands a converged spread says little. What counts is how good the bands are.</summary>
    private static (string, string, string?) OfBands(WannierResult result, BandError error)
    {
        var worst = Math.Max(error.Estimate, error.Measured ?? 0);
        var isGood = (error.Met ?? worst <= BandAccuracy.DefaultTarget) && result.Converged && result.Warnings.Count == 0;
        var size = error.Measured is { } measured ? BandError.Rounded(measured) : $"about {BandError.Rounded(error.Estimate)}";
        var judgement = error.Met is { } met ? $" The target of {Fixed(error.Target!.Value, 1)} meV is {(met ? "met" : "not met")}."
            : worst > BandAccuracy.DefaultTarget ? " For better bands, leave out num_wann and give --accuracy."
            : "";
        return (
            isGood ? "good" : "doubtful", $"The bands up to {Fixed(error.UpTo, 2)} eV are off by {size} meV",
            $"{Counted(result.Count, "Wannier function")} from {StartOf(result)}, {(result.Converged ? "" : "not ")}converged.{judgement}");
    }

    private static IEnumerable<XElement> Facts(WannierResult result)
    {
        if (result.BandError is { } error)
        {
            yield return Fact("Band error, estimated", $"{BandError.Rounded(error.Estimate)} meV", $"up to {Fixed(error.UpTo, 2)} eV");
            if (error.Measured is { } measured)
                yield return Fact(
                    "Band error, measured", $"{BandError.Rounded(measured)} meV", $"at {Counted(error.Comparison.Count, "k-point")}");
        }

        if (result.Functions?.Spread is { } spread)
        {
            yield return Fact(
                "Total spread Ω", $"{Fixed(spread.Total, 6)} Å²", $"from {Fixed(result.InitialSpread!.Value, 4)} Å² at the start");
            yield return Fact(new object[] { "Invariant part ", Omega("I") }, $"{Fixed(spread.Invariant, 6)} Å²", "no gauge goes below it");
        }

        if (result.HasOwnTopology && result.Neighbours.Grid.SampledAxes().Length > 1)
            yield return Fact("Chern numbers", result.Chern?.ToString().Replace('-', '−') ?? "unknown", "planes k₂k₃, k₃k₁, k₁k₂");
        if (result.HasOwnTopology && result.Z2 is { } z2)
            yield return Fact("Z₂", z2.ToString(), z2.Values[0] == 1 ? "topological" : z2.Values.Contains(1) ? "weak" : "trivial");
        if (result.Gap is { } gap)
        {
            var point = string.Join(", ", Enumerable.Range(0, 3).Select(axis => Fixed(gap.Point[axis], 3)));
            yield return Fact("Smallest direct gap", $"{Fixed(gap.Energy, 4)} eV", $"above band {gap.Below + 1}, at k = ({point})");
        }
    }

    private static XElement Fact(object name, string value, string? remark) =>
        Tag("div", Tag("dt", name), Tag("dd", value, Tag("small", remark)));

    private static string Counted(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private static string StartOf(WannierResult result) => result.Start switch
    {
        StartingGauge.Projections => "the projections",
        StartingGauge.Checkpoint => "the checkpoint",
        _ when result.Neighbours.Grid.Count == 1 => "a random frame",
        StartingGauge.Logarithm => "parallel transport and the logarithm",
        _ => "parallel transport and column interpolation",
    };
}
