using MathNet.Numerics.LinearAlgebra;

namespace WannierGpu.Lattice;

/// <summary>Solves the completeness relation Σ w b bᵀ = 1, the sum running over ±b.</summary>
internal static class FiniteDifferenceWeights
{
    /// <summary>A cell typed to four decimals leaves a residual of this order in a stencil that relies on its symmetry.</summary>
    private const double Complete = 1e-3;

    /// <summary>The least-norm weights, one for each pair ±b.</summary>
    public static double[] Solve(IReadOnlyList<Vec3> vectors)
    {
        if (vectors.Count < 3)
            throw Incomplete(vectors.Count);

        var outer = Matrix<double>.Build.Dense(9, vectors.Count, (ij, b) => 2 * vectors[b][ij / 3] * vectors[b][ij % 3]);
        var identity = Vector<double>.Build.Dense(9, ij => ij / 3 == ij % 3 ? 1 : 0);
        var weights = outer.PseudoInverse() * identity;
        return (outer * weights - identity).InfinityNorm() < Complete ? weights.ToArray() : throw Incomplete(vectors.Count);
    }

    private static InputException Incomplete(int pairs) => new($"No weights make these {pairs} pairs of neighbours satisfy Σ w b bᵀ = 1.");
}
