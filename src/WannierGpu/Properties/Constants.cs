namespace WannierGpu.Properties;

/// <summary>In SI units, exact since 2019.</summary>
internal static class Constants
{
    public const double Charge = 1.602176634e-19, Hbar = 6.62607015e-34 / Math.Tau, Boltzmann = 1.380649e-23;

    /// <summary>e²/ħ over one Å, in S/cm.</summary>
    public const double Conductivity = Charge * Charge / Hbar * 1e8;
}
