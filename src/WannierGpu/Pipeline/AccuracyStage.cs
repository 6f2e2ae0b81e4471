using WannierGpu.Interpolation;
using WannierGpu.Pipeline.Sources;
using WannierGpu.Subspaces;

namespace WannierGpu.Pipeline;

/// <summary>Before the work, whether an accuracy can be aimed at; after it, how good the bands are and what would help.</summary>
internal static class AccuracyStage
{
    /// <summary>The best error on a ladder falls about as this power of the grid's spacing.</summary>
    private const int Order = 3;

    /// <summary>The first few rungs are always poor, for want of room above the judged energies.</summary>
    private const int ShortestLadder = 4;

    /// <summary>The run, with the default target if the number of functions is open.</summary>
    /// <exception cref="InputException">A target lacks what it needs.</exception>
    public static Run Prepare(States states, Run run)
    {
        var accuracy = run.Options.Accuracy;
        if (accuracy.Target is null && states.Entanglement is not { Functions: 0 })
            return run;

        if (states.Energies is not { } energies)
            throw new InputException("An accuracy needs the band energies.");
        if (states.Entanglement is not null && run.Options.Disentanglement == Disentanglement.Smv)
            throw new InputException("An accuracy needs joint steps. Leave out --disentangle smv, or give num_wann and the windows.");
        Require(accuracy, energies, isolated: states.Entanglement is null);
        accuracy = accuracy with { Target = accuracy.Target ?? BandAccuracy.DefaultTarget };
        return run with { Options = run.Options with { Accuracy = accuracy } };
    }

    /// <exception cref="InputException">There is no Fermi energy, or it lies outside the bands.</exception>
    public static void Require(BandAccuracy accuracy, IReadOnlyList<double> energies, bool isolated)
    {
        if (accuracy.FermiEnergy is not { } fermi)
        {
            throw new InputException("An accuracy, which is also what a missing num_wann asks for, needs the Fermi energy. " +
                "Give fermi_energy in the .win, or --fermi-energy; or else give num_wann.");
        }

        var (lowest, highest) = EnergyWindow.Around(energies);
        if (!isolated && (fermi < lowest || fermi > highest))
        {
            throw new InputException(FormattableString.Invariant(
                $"The Fermi energy of {fermi} eV lies outside the bands, which run from {lowest:0.000} to {highest:0.000} eV. ") +
                "Take it from the DFT run that made them, in eV." +
                (fermi > highest ? " If they are valence bands alone, set num_wann to their number." : ""));
        }
    }

    public static BandError? Judge(Space space, Batch frames, IReadOnlyList<Vec3> centres, Run run)
    {
        if (space.States.Energies is not { } energies)
            return null;

        run.Monitor.Enter("estimate");
        var accuracy = run.Options.Accuracy;
        var window = BandWindow.Of(accuracy, energies, frames.Count, space.Windows);
        var error = BandErrorEstimate.Of(space.Overlaps, frames, energies, centres, window, run.Options) with { Target = accuracy.Target };
        if (error is { Comparison.Count: > 0, Measured: null })
            run.Remarks.Warn($"No true state lies near an interpolated one below {window.Top:0.00} eV. Are they bands of another run?");
        if (error.Met == false)
            run.Remarks.Warnings.Add(Advice(space, error));
        return error;
    }

    private static string Advice(Space space, BandError error)
    {
        var (worst, size) = (Math.Max(error.Estimate, error.Measured ?? 0), space.Overlaps.Grid.Size);
        var growth = Math.Pow(Ladder.Margin * worst / error.Target!.Value, 1.0 / Order);
        int Finer(int points) => points == 1 ? 1 : (int)Math.Min(Math.Ceiling(growth * points), KGrid.MaxCount);
        var grid = $"finer grid, about {Finer(size.X)} {Finer(size.Y)} {Finer(size.Z)}";

        // If the error was still falling at the top of the ladder, the ladder was too short.
        var (candidates, bands) = (space.Course?.Candidates ?? [], space.States.Overlaps.Size);
        var more = Math.Max(bands + 4, Rungs.BandsFor(space.Overlaps.Size));
        var remedy = candidates.Count == 0 ? $"A {grid}, would probably meet it."
            : space.States.Entanglement!.Functions > 0 ? $"Leave out num_wann, so that more functions are tried, or use a {grid}."
            : candidates.Count < ShortestLadder || candidates[^1].Functions == space.Overlaps.Size
                ? $"More bands would help: compute about {more} in place of {bands}. So would a {grid}."
            : $"More bands would gain little. A {grid}, would probably meet it.";
        return FormattableString.Invariant(
            $"The band error is about {BandError.Rounded(worst)} meV, above the target of {error.Target} meV. {remedy}");
    }
}
