using WannierGpu.Interpolation;
using WannierGpu.Pipeline.Sources;
using WannierGpu.Subspaces;

namespace WannierGpu.Pipeline;

/// <summary>Tries more and more functions, until their bands are as good as was asked.</summary>
internal static class Ladder
{
    /// <summary>The estimate is rarely low by more than this, so a rung that meets the target by less is not yet the last.</summary>
    public const double Margin = 1.5;

    public static Space Climb(States states, Run run)
    {
        var (given, bands, target) = (states.Entanglement!, states.Overlaps, run.Options.Accuracy.Target!.Value);
        var window = BandWindow.Of(run.Options.Accuracy, states.Energies!, bands.Grid.Count, given);
        var blind = run.Options with { Accuracy = run.Options.Accuracy with { Comparison = null } };
        var (candidates, least) = (new List<Candidate>(), double.PositiveInfinity);
        JointSearch? best = null;
        var rungs = Rungs.For(given, states.Energies!, bands.Grid.Count, window.Top, states.Spinors);
        foreach (var rung in rungs)
        {
            // An interrupted run had found the smaller sizes wanting.
            if (rung.Functions < states.Subspace?.States.Columns && rung != rungs[^1])
                continue;

            var search = Attempts.JointStarts(states, rung, null, run);
            var (spread, centres) = search.Best!.Spread;
            run.Monitor.Enter("estimate");
            var estimate = BandErrorEstimate.Of(bands, search.Frames, states.Energies!, centres, window, blind).Estimate;
            candidates.Add(new Candidate(rung.Functions, rung.Frozen!.Max, spread, estimate));
            (estimate < least ? best : search)?.Dispose();
            if (estimate < least)
                (best, least) = (search, estimate);
            if (Margin * estimate <= target)
                break;
        }

        using (best)
            return SubspaceStage.Spanned(states, best!, candidates, run);
    }
}
