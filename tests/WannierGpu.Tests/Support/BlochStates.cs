using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using WannierGpu.Lattice;

namespace WannierGpu.Tests.Support;

/// <summary>A model's states by MathNet, with none of our kernels. They stand in for a DFT code, which gives only overlaps.</summary>
internal static class BlochStates
{
    public static Matrix<Complex> At(this MatrixField field, int k) =>
        Matrix<Complex>.Build.Dense(field.Rows, field.Columns, field[k].ToArray());

    public static MatrixField ToField(this IReadOnlyList<Matrix<Complex>> matrices)
    {
        var field = new MatrixField(matrices.Count, matrices[0].RowCount, matrices[0].ColumnCount);
        for (var k = 0; k < field.Count; k++)
            matrices[k].ToColumnMajorArray().CopyTo(field[k]);
        return field;
    }

    /// <summary>Elements whose real and imaginary parts are uniform in [−1, 1).</summary>
    public static Matrix<Complex> Matrix(this Random random, int size) =>
        Matrix<Complex>.Build.Dense(size, size, (_, _) => new Complex(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1));

    public static Matrix<Complex> Polar(this Matrix<Complex> a)
    {
        var svd = a.Svd();
        return svd.U.SubMatrix(0, a.RowCount, 0, a.ColumnCount) * svd.VT;
    }

    /// <summary>H(k), or its derivative along an axis, with k in reciprocal vectors.</summary>
    public static Matrix<Complex> Hamiltonian(this TightBindingModel model, Vec3 k, int? derivative = null) => model.Vectors
        .Select((r, n) => model.Matrices.At(n) * Complex.FromPolarCoordinates(1, Math.Tau * k.Dot(r.ToVec3()))
            * (derivative is { } axis ? new Complex(0, Math.Tau * r[axis]) : 1))
        .Aggregate((a, b) => a + b);

    public static (double[] Energies, Matrix<Complex> Vectors) Eigen(this Matrix<Complex> hermitian)
    {
        var evd = hermitian.Evd(Symmetricity.Hermitian);
        return ([.. evd.EigenValues.Select(value => value.Real)], evd.EigenVectors);
    }

    /// <summary>The overlaps and energies of the lowest bands, with their projections on the first orbitals.</summary>
    public static WannierProblem Lowest(this TightBindingModel model, int bands, KGrid grid)
    {
        var neighbours = NeighbourSearch.Find(model.Cell, grid);
        var states = Enumerable.Range(0, grid.Count).Select(k => model.Hamiltonian(grid[k]).Eigen()).ToArray();
        var c = Array.ConvertAll(states, state => state.Vectors.SubMatrix(0, model.Orbitals, 0, bands));
        var fields = neighbours.Steps.Select((step, b) =>
        {
            var phases = Matrix<Complex>.Build.DenseOfDiagonalArray(
                [.. model.Positions.Select(position => Complex.FromPolarCoordinates(1, -neighbours.Vectors[b].Dot(position)))]);
            return c.Select((here, k) => here.ConjugateTranspose() * phases * c[grid.Neighbour(k, step)]).ToArray().ToField();
        });
        return new WannierProblem(new Overlaps(neighbours, [.. fields]))
        {
            Energies = [.. states.SelectMany(state => state.Energies[..bands])],
            Projections = Array.ConvertAll(c, here => here.SubMatrix(0, bands, 0, bands).ConjugateTranspose()).ToField(),
            Spinors = model.Spinors == true,
        };
    }

    /// <summary>As <see cref="Lowest"/>, with no projections.</summary>
    public static WannierProblem Bare(this TightBindingModel model, int bands, Int3 grid, Vec3 origin = default) =>
        model.Lowest(bands, new KGrid(grid, origin)) with { Projections = null };

    /// <summary>New overlaps, each a function of the old one, its k-point and the number of its step.</summary>
    public static Overlaps Select(this Overlaps overlaps, Func<Matrix<Complex>, int, int, Matrix<Complex>> change) => new(
        overlaps.Neighbours,
        [.. overlaps.Fields.Select((field, b) =>
            Enumerable.Range(0, field.Count).Select(k => change(field.At(k), k, b)).ToArray().ToField())]);

    /// <summary>U(k)† M(k, b) U(k + b).</summary>
    public static Overlaps InGauge(this Overlaps overlaps, MatrixField u) => overlaps.Select((m, k, b) =>
        u.At(k).ConjugateTranspose() * m * u.At(overlaps.Neighbours.Grid.Neighbour(k, overlaps.Neighbours.Steps[b])));
}
