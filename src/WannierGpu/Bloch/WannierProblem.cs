namespace WannierGpu;

/// <summary>The Bloch states to make Wannier functions from. Only the overlaps are required.</summary>
/// <param name="Overlaps">Between the bands at neighbouring k-points.</param>
public sealed record WannierProblem(Overlaps Overlaps)
{
    /// <summary>The atoms, near which the functions are placed. Without any, they are placed in the home cell.</summary>
    public IReadOnlyList<Atom> Atoms { get; init; } = [];

    /// <summary>A(k)ₘₙ = ⟨ψ(m, k)|gₙ⟩, bands × functions, for users who want functions like particular orbitals gₙ.</summary>
    public MatrixField? Projections { get; init; }

    /// <summary>The band energies in eV, at [k × bands + n]. Entangled bands need them.</summary>
    public IReadOnlyList<double>? Energies { get; init; }

    /// <summary>How to choose fewer functions than there are bands; null for isolated bands.</summary>
    public Entanglement? Entanglement { get; init; }

    /// <summary>Whether the states are spinors, for which Z2 indices are sought.</summary>
    public bool Spinors { get; init; }

    /// <summary>Whether the states are real and the functions are to be, as in a calculation at Γ only.</summary>
    public bool IsReal { get; init; }

    internal int Functions => Entanglement?.Functions ?? Overlaps.Bands;

    /// <summary>What the functions are to be adapted to.</summary>
    internal SiteSymmetry? Symmetry { get; init; }

    /// <summary>After a restart, the windows with which the subspace was made.</summary>
    internal Entanglement? EarlierWindows { get; init; }

    /// <summary>Makes the error for a fault in the overlaps, at a k-point or as a whole, naming the file if they came from one.</summary>
    internal Func<int?, string, InputException>? OverlapFault { get; init; }

    internal void Validate()
    {
        var (points, bands) = (Overlaps.Neighbours.Grid.Count, Overlaps.Bands);
        if (Functions < 0 || Functions > bands)
            throw new InputException($"{Functions} functions cannot be made from {bands} bands.");
        Entanglement?.Validate();
        if (IsReal && points > 1)
            throw new InputException($"Real functions need the single k-point Γ, but the grid has {points} points.");
        if (Projections is { } a && (a.Count, a.Rows, a.Columns) != (points, bands, Functions))
            throw new InputException(
                $"The projections are {a.Count} matrices of {a.Rows}×{a.Columns}, but must be {points} of {bands}×{Functions}.");
        if (Energies is null ? Entanglement is not null : Energies.Count != (long)points * bands)
            throw new InputException(
                $"There are {Energies?.Count ?? 0} energies, but {bands} bands at {points} k-points need {(long)points * bands}.");

        var finite = true;
        foreach (var value in Projections is null ? [] : Projections.Values)
            finite &= Complex.IsFinite(value);
        for (var n = 0; n < Energies?.Count; n++)
            finite &= double.IsFinite(Energies[n]);
        foreach (var atom in Atoms)
            finite &= atom.Position.IsFinite;
        if (!finite)
            throw new InputException("A projection, an energy or an atom's position is not a finite number.");
    }
}
