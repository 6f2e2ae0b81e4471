using MathNet.Numerics.LinearAlgebra;

namespace WannierGpu.Interpolation;

/// <summary>The Hamiltonian and the position operator in the basis of a set of Wannier functions.</summary>
internal static class WannierOperators
{
    /// <summary>H(R), from H(k) = V(k)† diag(ε) V(k). The energies are at [k × bands + n].</summary>
    public static LatticeOperator Hamiltonian(
        this WannierFunctions functions, IReadOnlyList<double> energies, int threads, (int Valence, double Energy) scissors = default)
    {
        var (bands, count) = (functions.Bands, functions.Count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(energies.Count, functions.Grid.Count * bands);
        if (functions.Symmetry is not { } symmetry)
            return new LatticeOperator(functions.Grid, count, threads, Fill);

        var field = new MatrixField(functions.Grid.Count, count, count);
        Concurrently.For(field.Count, threads, k => Fill(k, field[k]));
        symmetry.Symmetrise(field, threads);
        return new LatticeOperator(functions.Grid, count, threads, (k, h) => field[k].CopyTo(h));

        void Fill(int k, Span<Complex> h)
        {
            var v = functions.TotalGauge(k);
            Span<Complex> row = new Complex[count];
            for (var band = 0; band < bands; band++)
            {
                for (var m = 0; m < count; m++)
                    row[m] = Complex.Conjugate(v[m * bands + band]);
                for (var n = 0; n < count; n++)
                    h.Slice(n * count, count).AddScaled(energies[k * bands + band] * v[n * bands + band], row);
            }

            if (scissors.Energy != 0)
                Raise(h, count, scissors.Valence, scissors.Energy);
        }
    }

    /// <summary>
    /// One Cartesian component of r(R), from A(k) = i Σ w b M(k, b) off the diagonal and −Σ w b Im ln M(k, b) on it, summed over ±b.
    /// Each logarithm is taken about its function's centre, so a function far from the origin crosses no branch cut. Without the
    /// <paramref name="logarithm"/>, the diagonal is like the rest. Finite differences leave A(k) not quite Hermitian, unless it is made
    /// so.
    /// </summary>
    public static LatticeOperator Position(
        this WannierFunctions functions, int axis, int threads, bool hermitian = false, bool logarithm = true)
    {
        var (neighbours, count) = (functions.Overlaps.Neighbours, functions.Count);
        return new LatticeOperator(functions.Grid, count, threads, (k, a) =>
        {
            for (var b = 0; b < neighbours.Count; b++)
            {
                var weight = neighbours.Weights[b] * neighbours.Vectors[b][axis];
                var ahead = functions.Overlaps[b][k];
                var behind = functions.Overlaps[b][functions.Grid.Neighbour(k, -neighbours.Steps[b])];
                for (var n = 0; n < count; n++)
                {
                    var expected = -neighbours.Vectors[b].Dot(functions.Spread.Centres[n]);
                    for (var m = 0; m < count; m++)
                    {
                        // M(k, −b) = M(k − b, b)†
                        var i = n * count + m;
                        a[i] += m == n && logarithm
                            ? -weight * (PhaseNear(ahead[i], expected) + PhaseNear(behind[i], expected))
                            : new Complex(0, weight) * (ahead[i] - Complex.Conjugate(behind[m * count + n]));
                    }
                }
            }

            for (var n = 0; n < count && hermitian; n++)
            {
                for (var m = 0; m <= n; m++)
                    a[m * count + n] = Complex.Conjugate(a[n * count + m] = 0.5 * (a[n * count + m] + Complex.Conjugate(a[m * count + n])));
            }
        });
    }

    /// <summary>Adds an energy times the projector on the eigenvectors above the lowest few.</summary>
    private static void Raise(Span<Complex> h, int count, int valence, double energy)
    {
        var states = Matrix<Complex>.Build.Dense(count, count, h.ToArray()).Evd(Symmetricity.Hermitian).EigenVectors;
        var lower = states.SubMatrix(0, count, 0, valence);
        var upper = Matrix<Complex>.Build.DenseIdentity(count) - lower.ConjugateTransposeAndMultiply(lower);
        h.AddScaled(energy, upper.ToColumnMajorArray());
    }

    private static double PhaseNear(Complex z, double expected)
    {
        var phase = z.Phase;
        return phase + Math.Tau * Math.Round((expected - phase) / Math.Tau);
    }
}
