using WannierGpu.Interpolation;
using WannierGpu.Properties;

namespace WannierGpu;

/// <summary>A sum over a uniform mesh of k-points that includes Γ, for <see cref="Interpolator.Compute"/>.</summary>
public abstract record MeshProperty
{
    private protected MeshProperty(Int3 mesh, EnergyGrid energies) => (Mesh, Energies) = (mesh, energies);

    /// <summary>The points along each reciprocal vector.</summary>
    public Int3 Mesh { get; init; }

    /// <summary>Where the result is wanted: its energies, Fermi levels or ħω.</summary>
    public EnergyGrid Energies { get; init; }

    /// <summary>One word, for progress.</summary>
    internal abstract string Name { get; }

    internal abstract Operators Operators { get; }

    /// <summary>The complex sums for each energy.</summary>
    internal abstract int Columns { get; }

    /// <summary>Differs wherever the sums would.</summary>
    internal virtual string Key => ToString();

    internal abstract Tally Begin(PointStream stream, UnitCell cell);

    /// <summary>From the totals over the mesh, column by column.</summary>
    internal abstract Spectrum Finish(Complex[] sums, UnitCell cell);

    private protected double[] Column(Complex[] sums, int column, bool imaginary, double scale)
    {
        var values = new double[Energies.Count];
        for (var n = 0; n < values.Length; n++)
            values[n] = scale * (imaginary ? sums[column * values.Length + n].Imaginary : sums[column * values.Length + n].Real);
        return values;
    }
}
