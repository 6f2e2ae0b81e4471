namespace WannierGpu;

/// <summary>Which bands must be right, and how nearly.</summary>
public sealed record BandAccuracy
{
    /// <summary>The band distance, in meV, that is asked for when the number of functions is left open.</summary>
    public const double DefaultTarget = 10;

    /// <summary>The band distance to reach, in meV. The frozen window is then chosen, and the number of functions if it is open.</summary>
    public double? Target { get; init; }

    /// <summary>
    /// In eV. It is the reference energy, unless it lies in a gap: then the bottom of the bands above is. A target needs it.
    /// </summary>
    public double? FermiEnergy { get; init; }

    /// <summary>How far above the reference the bands must be right, in eV.</summary>
    public double UpTo { get; init; } = 2;

    /// <summary>Bands to measure the error against. They play no part in any choice.</summary>
    public TrueBands? Comparison { get; init; }

    internal void Validate()
    {
        if (Target is not (null or (> 0 and < double.PositiveInfinity)))
            throw new InputException(FormattableString.Invariant($"The accuracy must be a number of meV above 0, but it is {Target}."));
        if (!double.IsFinite(FermiEnergy ?? 0) || !double.IsFinite(UpTo))
            throw new InputException("The Fermi energy, and how far above it the bands must be right, must be finite numbers of eV.");
        if (Comparison is { } bands && (bands.Points.Count == 0 || bands.Points.Count != bands.Energies.Count))
            throw new InputException($"There are true bands at {bands.Energies.Count} k-points, but {bands.Points.Count} are listed.");
    }
}

/// <summary>Bands from the DFT code itself, best at points off the grid.</summary>
/// <param name="Points">In reciprocal vectors.</param>
/// <param name="Energies">For each point, in eV and ascending. States below those of the calculation are passed over.</param>
public sealed record TrueBands(IReadOnlyList<Vec3> Points, IReadOnlyList<IReadOnlyList<double>> Energies)
{
    /// <summary>The other spin of a magnet, where it is not known which is meant. The nearer is taken.</summary>
    internal IReadOnlyList<IReadOnlyList<double>>? OtherSpin { get; init; }
}
