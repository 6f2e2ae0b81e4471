using MathNet.Numerics.LinearAlgebra;
using WannierGpu.Interpolation;
using WannierGpu.Properties;

namespace WannierGpu;

/// <summary>
/// Σ τ v_α v_β δ(E − Eₙ)/V for a constant relaxation time, in eV fs/(Å ħ²): <c>xx</c>, <c>xy</c>, <c>yy</c>, <c>xz</c>, <c>yz</c> and
/// <c>zz</c> (Pizzi and others, 2014). By default there is no smearing.
/// </summary>
public sealed record TransportDistribution : StateProperty
{
    /// <summary>In kT. The slope of the Fermi function is below rounding from here on.</summary>
    private const double Reach = 36;

    /// <summary>From eV fs/(Å ħ²) to 1/(Ω m).</summary>
    private const double Unit = Constants.Charge * Constants.Charge * Constants.Charge / (Constants.Hbar * Constants.Hbar) * 1e-5;

    private static readonly string[] Components = ["xx", "xy", "yy", "xz", "yz", "zz"];

    /// <summary>At these energies.</summary>
    public TransportDistribution(Int3 mesh, EnergyGrid energies)
        : base(mesh, energies) => Smearing = new() { Width = 0 };

    /// <summary>τ, in fs.</summary>
    public double RelaxationTime { get; init; } = 10;

    internal override string Name => "boltzwann";

    internal override Operators Operators => Operators.Slopes;

    internal override int Columns => 3;

    /// <summary>The integrals of a distribution with the slope of the Fermi function.</summary>
    /// <param name="distribution">The result of this property.</param>
    /// <param name="potential">The chemical potential, in eV.</param>
    /// <param name="temperature">In K.</param>
    /// <param name="normal">For a sheet, the Cartesian axis across it, along which S has no field.</param>
    public static TransportCoefficients Integrate(Spectrum distribution, double potential, double temperature, int? normal = null)
    {
        if (!(temperature > 0) || !double.IsFinite(potential + temperature) || normal is < 0 or > 2)
            throw new InputException("Transport needs a finite chemical potential, a temperature above 0 K, and a normal of 0, 1 or 2.");

        var (grid, thermal) = (distribution.Energies, Constants.Boltzmann / Constants.Charge * temperature);
        var columns = Array.ConvertAll([0, 1, 3, 1, 2, 4, 3, 4, 5], c => distribution[Components[c]]);
        double[] sigma = new double[9], first = new double[9], second = new double[9];
        var from = (int)Math.Clamp((potential - Reach * thermal - grid.First) / grid.Step, 0, grid.Count);
        for (var n = from; n < grid.Count && grid[n] - potential is var above && above <= Reach * thermal; n++)
        {
            var weight = Unit * grid.Step / (4 * thermal * Math.Pow(Math.Cosh(above / thermal / 2), 2));
            for (var c = 0; c < 9; c++)
            {
                sigma[c] += weight * columns[c][n];
                first[c] += weight * columns[c][n] * above / temperature;
                second[c] += weight * columns[c][n] * above * above / temperature;
            }
        }

        return new(sigma, first, Seebeck(sigma, first, normal), second);
    }

    internal override Spectrum Finish(Complex[] sums, UnitCell cell) => new(
        Energies, Components,
        [.. Components.Select((_, c) => Column(sums, c / 2, c % 2 == 1, ElectronsPerState * RelaxationTime / cell.Volume))]);

    /// <summary>−σ⁻¹ (σS), the sign being the electron's.</summary>
    private static double[] Seebeck(double[] sigma, double[] first, int? normal)
    {
        var scale = Math.Max(sigma[0], Math.Max(sigma[4], sigma[8]));
        var conductivity =
            Matrix<double>.Build.Dense(3, 3, (i, j) => i != normal && j != normal ? sigma[3 * i + j] / scale : i == j ? 1 : 0);
        var driven = Matrix<double>.Build.Dense(3, 3, (i, j) => i != normal ? first[3 * i + j] / scale : 0);
        return Math.Abs(conductivity.Determinant()) > 1e-24
            ? (-conductivity.Solve(driven)).ToRowMajorArray()
            : [.. Enumerable.Repeat(double.NaN, 9)];
    }
}
