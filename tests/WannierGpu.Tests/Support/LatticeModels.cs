using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace WannierGpu.Tests.Support;

/// <summary>Small models whose topology is known exactly.</summary>
internal static class LatticeModels
{
    public static readonly Matrix<Complex> One = Pauli(1, 0, 0, 1), X = Pauli(0, 1, 1, 0), Z = Pauli(1, 0, 0, -1);
    public static readonly Matrix<Complex> Y = Pauli(0, -Complex.ImaginaryOne, Complex.ImaginaryOne, 0);

    public static readonly UnitCell Cubic = new(new(2, 0, 0), new(0, 2, 0), new(0, 0, 2));
    public static readonly UnitCell Skewed = new(new(3, 0, 0), new(1.1, 2.9, 0), new(0.7, -0.9, 3.2));

    /// <summary>Haldane's model with neither a mass nor a flux.</summary>
    public static TightBindingModel Graphene => TightBindingModel.Haldane(t2: 0);

    /// <summary>
    /// Σ sin kᵢ τₓσᵢ + (m − Σ tᵢ cos kᵢ) τ_z + field σ_z, with t = (1, 1, <paramref name="t3"/>). Without the field, the signs of the
    /// bracket at the eight points k = −k are the parities from which the Z2 indices follow.
    /// </summary>
    public static TightBindingModel WilsonDirac(double m, double t3 = 1, double field = 0)
    {
        var mass = Z.KroneckerProduct(One);
        return Build(
            Cubic, new Vec3[4], m * mass + field * One.KroneckerProduct(Z), spinors: true,
            [.. new[] { X, Y, Z }.Select((spin, i) => (Int3.Unit(i), Wave(X.KroneckerProduct(spin), (i == 2 ? -t3 : -1) * mass)))]);
    }

    /// <summary>sin n k₁ σₓ + sin k₂ σ_y + (1 − cos n k₁ − cos k₂) σ_z covers the Bloch sphere n times.</summary>
    public static TightBindingModel Chern(int n) =>
        Build(Cubic, new Vec3[2], Z, spinors: false, (new(n, 0, 0), Wave(X, -Z)), (Int3.Unit(1), Wave(Y, -Z)));

    /// <summary>Two bands that cross at k = (0, 0, ±1/2π) and nowhere else.</summary>
    public static TightBindingModel Weyl => Build(
        Cubic, new Vec3[2], (2 + Math.Cos(1)) * Z, spinors: false,
        (Int3.Unit(0), Wave(X, -Z)), (Int3.Unit(1), Wave(Y, -Z)), (Int3.Unit(2), Wave(0 * X, -Z)));

    /// <summary>Two bands that cross at k₃ = 0.08 and 0.32 radians, both between the first two planes of a grid of 16.</summary>
    public static TightBindingModel CloseWeylPair => Build(
        Cubic, new Vec3[2], (2 + Math.Cos(0.12)) * Z, spinors: false,
        (Int3.Unit(0), Wave(X, -Z)), (Int3.Unit(1), Wave(Y, -Z)), (Int3.Unit(2), Wave(-Math.Sin(0.2) * Z, -Math.Cos(0.2) * Z)));

    /// <summary>Copies of a sheet, stacked along an axis with its own two following in cyclic order, and weakly coupled.</summary>
    public static TightBindingModel Stack(TightBindingModel sheet, int normal)
    {
        Int3 Turned(Int3 r) => new(r[(5 - normal) % 3], r[(6 - normal) % 3], r[(7 - normal) % 3]);
        return Build(
            Cubic, new Vec3[2], sheet.Matrices.At(0), spinors: false,
            [
                (Int3.Unit(normal), 0.05 * Z),
                .. sheet.Vectors.Select((r, n) => (r, n)).Where(term => term.r.IsForward)
                    .Select(term => (Turned(term.r), sheet.Matrices.At(term.n))),
            ]);
    }

    /// <summary>Four orbitals at random places with random hoppings, the first two far below the others: a trivial insulator.</summary>
    public static TightBindingModel Insulator(int seed, UnitCell cell, int dimensions = 3)
    {
        var random = new Random(seed);
        double Near() => 0.5 * random.NextDouble() - 0.25;
        Vec3[] positions = [.. Enumerable.Range(0, 4).Select(_ => cell.ToCartesian(new(Near(), Near(), Near())))];
        return Build(
            cell, positions, -2 * Z.KroneckerProduct(One), spinors: false,
            [.. Enumerable.Range(0, dimensions).Select(axis => (Int3.Unit(axis), 0.25 * random.Matrix(4)))]);
    }

    private static Matrix<Complex> Pauli(Complex a, Complex b, Complex c, Complex d) => Matrix<Complex>.Build.Dense(2, 2, [a, c, b, d]);

    /// <summary>The hopping that, with its conjugate, gives sine × sin k·R + cosine × cos k·R.</summary>
    private static Matrix<Complex> Wave(Matrix<Complex> sine, Matrix<Complex> cosine) => (cosine - Complex.ImaginaryOne * sine) / 2;

    private static TightBindingModel Build(
        UnitCell cell, Vec3[] positions, Matrix<Complex> onSite, bool spinors, params (Int3 Cell, Matrix<Complex> Matrix)[] bonds)
    {
        var hoppings =
            from bond in bonds.Prepend((Cell: default, Matrix: onSite.UpperTriangle()))
            from element in bond.Matrix.EnumerateIndexed(Zeros.AllowSkip)
            where element.Item3 != 0
            select new Hopping(element.Item1, element.Item2, bond.Cell, element.Item3);
        return new TightBindingModel(cell, positions, hoppings) { Spinors = spinors };
    }
}
