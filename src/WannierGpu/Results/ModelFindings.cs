namespace WannierGpu;

/// <summary>A direct gap.</summary>
/// <param name="Energy">Its size, in eV.</param>
/// <param name="Point">Its k-point, in reciprocal vectors.</param>
/// <param name="Below">The band below it, counted from 0.</param>
public sealed record BandGap(double Energy, Vec3 Point, int Below)
{
    /// <summary>The gap in words, with the bands counted from 1.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Energy:0.000000} eV between bands {Below + 1} and {Below + 2}, at k = {Point}");
}

/// <summary>One term of a Wannier function: ⟨Orbital, Cell|w⟩.</summary>
/// <param name="Cell">The lattice vector of the orbital's cell.</param>
/// <param name="Orbital">The orbital, counted from 0.</param>
/// <param name="Value">The amplitude.</param>
public readonly record struct OrbitalAmplitude(Int3 Cell, int Orbital, Complex Value);
