using WannierGpu.Files;
using WannierGpu.Input.Win;
using WannierGpu.Jobs;
using WannierGpu.Pipeline;
using WannierGpu.Report;

namespace WannierGpu.Output;

/// <summary>Everything that a run has to tell, whether or not it found functions, and the files that tell it.</summary>
/// <param name="Seed">The run's name.</param>
/// <param name="Result">What the calculation found.</param>
/// <param name="Points">The k-points, in the user's order.</param>
/// <param name="Atoms">The crystal's atoms.</param>
/// <param name="Energies">The input's band energies at [k × bands + n], if they were read.</param>
/// <param name="Staged">What was worked out from the functions, if there are any.</param>
internal sealed record Findings(
    string Seed, WannierResult Result, KPointList Points, IReadOnlyList<Atom> Atoms, double[]? Energies, StagedResults? Staged)
{
    /// <summary>The report's figures are thinned so that it stays below this.</summary>
    private const long ReportBytes = 1_000_000;

    /// <summary>The main files that only a run with functions writes. One without them deletes nothing.</summary>
    private static readonly string[] OfFunctions = [".chk", "_u.mat", "_hr.dat", "_tb.dat", "_centres.xyz", "_coefficients.dat"];

    /// <summary>The unit of the .wout.</summary>
    public LengthUnit LengthUnit { get; init; }

    /// <summary>The energies that disentanglement kept exactly, if any.</summary>
    public EnergyWindow? Frozen { get; init; }

    /// <summary>Checks that none of the files would replace an input, and returns about how many bytes they will take.</summary>
    public static long Check(OutputSet outputs, Outputs asked, KGrid grid)
    {
        outputs.EnsureReplaceable(".wout");
        outputs.EnsureReplaceable(".summary.json");
        if (asked.HasFlag(Outputs.Report))
            outputs.EnsureReplaceable(".report.html");
        return 20_000 + (asked.HasFlag(Outputs.Report) ? ReportBytes : 0) + (asked.HasFlag(Outputs.Regularity) ? 56L * grid.Count : 0);
    }

    public void Stage(OutputSet outputs, Outputs asked, RunMonitor monitor)
    {
        Result.NoteList.AddRange(Staged?.Notes ?? []);
        if (Result.Functions is null && Array.FindAll(OfFunctions, ending => File.Exists(outputs.PathOf(ending))) is [_, ..] stale)
            Result.WarningList.Add($"These are left from an earlier run: {string.Join(", ", stale.Select(outputs.PathOf))}.");
        if (asked.HasFlag(Outputs.WilsonLoops) && Result.Flows.Count > 0)
            outputs.StageText("_wilson.dat", text => DataFiles.WriteFlows(text, Result.Flows, Points.Grid));
        if (asked.HasFlag(Outputs.Regularity) && Result.Regularity is var (before, after))
            outputs.StageText("_regularity.dat", text => DataFiles.WriteRegularity(text, before, after, Points.Grid));
        if (asked.HasFlag(Outputs.Report))
            outputs.Stage(".report.html", stream => ReportPage.Write(stream, this));
        outputs.StageText(".wout", text => new WoutWriter(text, this).Write(monitor));
        outputs.Stage(".summary.json", stream => SummaryWriter.Write(stream, Result, monitor));
    }
}
