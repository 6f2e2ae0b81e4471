using WannierGpu.Pipeline.Sources;

namespace WannierGpu.Pipeline;

/// <summary>Refuses, by their names, the settings that make no sense together.</summary>
internal static class Compatibility
{
    /// <summary>The run, with the start that its settings imply.</summary>
    /// <exception cref="InputException">Two settings conflict, or one lacks what it needs.</exception>
    public static Run Settle(States states, Run run)
    {
        var (options, functions) = (run.Options, states.Entanglement?.Functions ?? states.Overlaps.Size);
        var open = options.Accuracy.Target is not null || functions == 0 ? "--accuracy, or a missing num_wann" : null;
        var split = options.Split is null ? null : "--split";
        var partial = options.AllowsPartial ? "--partial" : null;
        var joint = options.Disentanglement == Disentanglement.Joint ? "--disentangle joint" : null;
        var homotopy = options.Start is StartingGauge.Column or StartingGauge.Logarithm ? "a start from the homotopy" : null;
        var selective = options.Objective.Functions is null && options.Objective.Centres.Count == 0 ? null : "slwf_num";
        var symmetry = states.Symmetry is null ? null : "site_symmetry";
        Refuse(symmetry, open, split, partial, joint, homotopy, selective, states.IsReal ? "gamma_only" : null);
        Refuse(selective, open, split, partial, joint, homotopy);
        Refuse(split, partial, options.Start == StartingGauge.Projections ? "--start amn" : null);
        Refuse(open, states.Entanglement?.Projectability is null ? null : "dis_froz_proj");
        Refuse(open, states.Entanglement?.Region is null ? null : "dis_spheres");
        if (options.Split is { } lower && (lower < 1 || (functions > 0 && lower >= functions) || states.Energies is null))
            throw new InputException($"--split {lower} needs the band energies, and more than {lower} functions.");
        if ((symmetry ?? selective) is not { } needy)
            return run;

        // These keep the user's orbitals, in Wannier90's two steps.
        options.Objective.Validate(functions);
        return states.Projections is null && states.Earlier is null
            ? throw new InputException($"{needy} needs the projections, in the .amn.")
            : run with { Options = options with { Start = StartingGauge.Projections, Disentanglement = Disentanglement.Smv } };
    }

    private static void Refuse(string? first, params string?[] others)
    {
        if (first is not null && Array.Find(others, other => other is not null) is { } second)
            throw new InputException($"{first} cannot be combined with {second}. Leave out one of them.");
    }
}
