namespace WannierGpu;

/// <summary>The energies from <paramref name="Min"/> to <paramref name="Max"/>, in eV and inclusive.</summary>
/// <param name="Min">The bottom.</param>
/// <param name="Max">The top.</param>
public sealed record EnergyWindow(double Min = double.NegativeInfinity, double Max = double.PositiveInfinity)
{
    internal bool Holds(double energy) => Min <= energy && energy <= Max;
}

/// <summary>The settings of the disentanglement of Souza, Marzari and Vanderbilt.</summary>
/// <param name="Functions">The number of Wannier functions.</param>
public sealed record Entanglement(int Functions)
{
    /// <summary>The states that may be used: by default all.</summary>
    public EnergyWindow Outer { get; init; } = new();

    /// <summary>The states that must be kept exactly: by default none.</summary>
    public EnergyWindow? Frozen { get; init; }

    /// <summary>The share, in (0, 1], that each iteration's matrix Z has in the running mean which is diagonalised.</summary>
    public double Mixing { get; init; } = 0.5;

    /// <summary>When the iteration ends.</summary>
    public Convergence Convergence { get; init; } = new();
}
