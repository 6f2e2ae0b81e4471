namespace WannierGpu;

/// <summary>Boltzmann's coefficients at one chemical potential and temperature. Each is a tensor, at [3 α + β], in SI units.</summary>
/// <param name="Conductivity">σ, in 1/(Ω m).</param>
/// <param name="SigmaS">σS, in A/(m K).</param>
/// <param name="Seebeck">S, in V/K. It is NaN where σ has no inverse.</param>
/// <param name="Kappa">K, in W/(m K). The thermal conductivity with no current is K − T σS².</param>
public sealed record TransportCoefficients(
    IReadOnlyList<double> Conductivity, IReadOnlyList<double> SigmaS, IReadOnlyList<double> Seebeck, IReadOnlyList<double> Kappa);
