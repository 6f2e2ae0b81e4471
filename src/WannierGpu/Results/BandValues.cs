namespace WannierGpu;

/// <summary>Interpolated states at some k-points. Within a degenerate level, each state has the mean over the level.</summary>
public sealed class BandValues
{
    internal BandValues(int points, int bands, bool velocities, bool curvatures, bool shares)
    {
        MemoryBudget.Require((double)points * bands * (velocities ? 40 : 16), $"{bands} bands at {points} k-points");
        if ((long)points * bands * 3 > Array.MaxLength)
            throw new InputException($"{bands} bands at {points} k-points are too many for one array. Ask for them in parts.");
        (Bands, Values) = (bands, new double[points * bands]);
        (Slopes, Shares) = (velocities ? new Vec3[Values.Length] : null, shares ? new double[Values.Length] : null);
        Curls = curvatures ? new Vec3[points] : null;
    }

    /// <summary>The number of states at each point.</summary>
    public int Bands { get; }

    /// <summary>In eV, at [point × <see cref="Bands"/> + n], and ascending at each point.</summary>
    public IReadOnlyList<double> Energies => Values;

    /// <summary>∇ₖE in eV Å, Cartesian and in the same order; or null if it was not asked for.</summary>
    public IReadOnlyList<Vec3>? Velocities => Slopes;

    /// <summary>For each point, the Berry curvature of the states below the Fermi energy, in Å²; or null if none was given.</summary>
    public IReadOnlyList<Vec3>? Curvatures => Curls;

    internal double[] Values { get; }

    internal Vec3[]? Slopes { get; }

    internal Vec3[]? Curls { get; }

    internal double[]? Shares { get; }
}
