using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using WannierGpu.Lattice;

namespace WannierGpu.Tests.Interpolation;

/// <summary>
/// Three point-like orbitals with random hoppings to the next cells, whose Wannier functions are the orbitals themselves.
/// </summary>
internal sealed class ToyModel
{
    public const int Orbitals = 3;

    public ToyModel(KGrid grid, Vec3 offset = default)
    {
        var random = new Random(5);
        Matrix<Complex> Hopping() =>
            Matrix<Complex>.Build.Dense(Orbitals, Orbitals, (_, _) => new(random.NextDouble(), random.NextDouble()));
        foreach (var r in new Int3[] { new(0, 0, 0), new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), new(1, -1, 0) })
        {
            var hopping = Hopping();
            Hoppings[r] = r == default ? hopping + hopping.ConjugateTranspose() : hopping;
            Hoppings[-r] = Hoppings[r].ConjugateTranspose();
        }

        Centres = [offset, offset + new Vec3(1.1, 0.4, 0.2), offset + new Vec3(-0.3, 1.2, 0.9)];
        var gauge = new MatrixField(grid.Count, Orbitals, Orbitals);
        var overlaps = new Overlaps(NeighbourSearch.Find(Cell, grid), Orbitals);
        Energies = new double[grid.Count * Orbitals];
        for (var k = 0; k < grid.Count; k++)
        {
            var states = Hamiltonian(grid[k]).Evd(Symmetricity.Hermitian);
            states.EigenVectors.ConjugateTranspose().ToColumnMajorArray().CopyTo(gauge[k]);
            states.EigenValues.Real().ToArray().CopyTo(Energies, k * Orbitals);
            for (var b = 0; b < overlaps.Neighbours.Count; b++)
            {
                for (var n = 0; n < Orbitals; n++)
                    overlaps[b][k, n, n] = Complex.FromPolarCoordinates(1, -overlaps.Neighbours.Vectors[b].Dot(Centres[n]));
            }
        }

        Functions = new WannierFunctions(gauge, null, overlaps, new Spread(0, 0, 0, Centres, new double[Orbitals]));
    }

    public static UnitCell Cell { get; } = new(new(3, 0, 0), new(0.4, 3.2, 0), new(0.2, 0.5, 3.5));

    public Dictionary<Int3, Matrix<Complex>> Hoppings { get; } = [];

    public Vec3[] Centres { get; }

    public double[] Energies { get; }

    public WannierFunctions Functions { get; }

    public static double[] Eigenvalues(Matrix<Complex> h) => [.. h.Evd(Symmetricity.Hermitian).EigenValues.Real().Order()];

    public Matrix<Complex> Hamiltonian(Vec3 k) =>
        Hoppings.Select(h => Complex.FromPolarCoordinates(1, Math.Tau * k.Dot(h.Key.ToVec3())) * h.Value).Aggregate((a, b) => a + b);
}
