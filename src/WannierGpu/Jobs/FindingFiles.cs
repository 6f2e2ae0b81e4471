using WannierGpu.Output;
using WannierGpu.Pipeline;
using WannierGpu.Report;

namespace WannierGpu.Jobs;

/// <summary>The files that tell what a run found, whether or not that was functions.</summary>
internal static class FindingFiles
{
    /// <summary>The report's figures are thinned so that it stays below this.</summary>
    private const long ReportBytes = 1_000_000;

    /// <summary>The main files that only a run with functions writes. One without them deletes nothing.</summary>
    private static readonly string[] OfFunctions = [".chk", "_u.mat", "_hr.dat", "_tb.dat", "_centres.xyz", "_coefficients.dat"];

    /// <summary>Checks that none of the files would replace an input, and returns about how many bytes they will take.</summary>
    public static long Check(OutputSet outputs, Outputs asked, KGrid grid)
    {
        outputs.EnsureReplaceable(".wout");
        outputs.EnsureReplaceable(".summary.json");
        if (asked.HasFlag(Outputs.Report))
            outputs.EnsureReplaceable(".report.html");
        return 20_000 + (asked.HasFlag(Outputs.Report) ? ReportBytes : 0) + (asked.HasFlag(Outputs.Regularity) ? 56L * grid.Count : 0);
    }

    public static void Stage(Findings findings, OutputSet outputs, Outputs asked, RunMonitor monitor)
    {
        var (result, grid) = (findings.Result, findings.Points.Grid);
        result.Remarks.Notes.AddRange(findings.Staged?.Notes ?? []);
        if (result.Functions is null && Array.FindAll(OfFunctions, ending => File.Exists(outputs.PathOf(ending))) is [_, ..] stale)
            result.Remarks.Warnings.Add($"These are left from an earlier run: {string.Join(", ", stale.Select(outputs.PathOf))}.");
        if (asked.HasFlag(Outputs.WilsonLoops) && result.Topology.Flows.Count > 0)
            outputs.StageText("_wilson.dat", text => DataFiles.WriteFlows(text, result.Topology.Flows, grid));
        if (asked.HasFlag(Outputs.Regularity) && result.Course?.Regularity is var (before, after))
            outputs.StageText("_regularity.dat", text => DataFiles.WriteRegularity(text, before, after, grid));
        if (asked.HasFlag(Outputs.Report))
            outputs.Stage(".report.html", stream => ReportPage.Write(stream, findings));
        outputs.StageText(".wout", text => new WoutWriter(text, findings).Write(monitor.Times()));
        outputs.Stage(".summary.json", stream => SummaryWriter.Write(stream, result, monitor.Times()));
    }
}
