using System.Globalization;

namespace WannierGpu.Cli.Display;

/// <summary>The sentences that the displays print. The process runs in the invariant culture.</summary>
internal static class Verdict
{
    public static string Describe(WannierProgress progress) => progress.Stage + progress switch
    {
        { Spread: { } spread } => $": iteration {progress.Iteration}, spread {spread:0.000000000} Å²",
        { TimeLeft: { TotalMinutes: >= 2 } left } => $": {100 * progress.Fraction:0.0}%, about {left.TotalMinutes:0} min left",
        { TimeLeft: { } left } => $": {100 * progress.Fraction:0}%, about {left.TotalSeconds:0} s left",
        { Fraction: { } done } => $": {100 * done:0}%",
        _ => "",
    };

    public static string Describe(BatchRow row) => row.StatusName
        + (row.Spread is { } spread ? $", spread {spread:0.000000} Å²" : "")
        + (row.BandError is { } error ? $", bands within about {error:0.0} meV" : "")
        + (row.Converged == false ? ", not converged" : "")
        + (row.Status == SeedStatus.Ok && row.Message.Length > 0 ? ", with a message in the table" : "")
        + (row.Skipped ? ", unchanged and skipped" : row.Seconds is { } seconds ? $", {seconds:0.000} s" : "");

    /// <summary>A number, with no sign if it rounds to zero.</summary>
    public static string Fixed(double value, int decimals = 6) =>
        (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);

    /// <summary>What follows the table of functions.</summary>
    public static List<string> Lines(JobResult outcome)
    {
        var lines = new List<string>(outcome.Notes);
        if (outcome.Result is { } result)
        {
            if (result.Functions?.Spread is { } spread)
            {
                lines.Add($"Spread {Fixed(spread.Total, 9)} Å²: invariant {Fixed(spread.Invariant)}, " +
                    $"diagonal {Fixed(spread.Diagonal)}, off-diagonal {Fixed(spread.OffDiagonal)}");
                if (result.Objective != spread.Total)
                    lines.Add($"Objective {Fixed(result.Objective!.Value, 9)} Å², for the functions that are localised");
                lines.Add(result is { Start: StartingGauge.Checkpoint, Evaluations: 1 }
                    ? "The functions are those of the checkpoint"
                    : $"{(result.Converged ? "Converged" : "Not converged")} after {result.Evaluations} evaluations " +
                        $"on {result.Device}, from {Describe(result.Start)} with {Fixed(result.InitialSpread ?? 0)} Å²");
            }

            if (result.Candidates.Count > 0 && result.Entanglement is { Frozen: { } frozen } chosen)
                lines.Add($"Chose {chosen.Functions} functions, frozen up to {frozen.Max} eV");
            if (result.BandError is { } error)
                lines.Add($"Band error {error}");
            if (result.Gap is { } gap)
                lines.Add($"Smallest gap {gap}");
            if (result.Chern is { } chern && (result.Functions?.Subspace is null || result.Status == WannierStatus.Partial))
                lines.Add($"Chern numbers {chern}" + (result.Z2 is { } z2 ? $", Z2 = {z2}" : ""));
            lines.AddRange(result.Notes);
        }

        lines.Add($"Wrote {string.Join(", ", outcome.Files)} in {outcome.Seconds:0.00} s");
        return lines;
    }

    private static string Describe(StartingGauge start) => start switch
    {
        StartingGauge.Logarithm => "the logarithm",
        StartingGauge.Projections => "the projections",
        StartingGauge.Checkpoint => "the checkpoint",
        _ => "column interpolation",
    };
}
