using MathNet.Numerics.LinearAlgebra;

namespace WannierGpu.Interpolation;

/// <summary>H(k) = Σ e^(ik·R) H(R) at any k, with the degeneracies and the minimal-distance shifts folded into the hoppings.</summary>
internal sealed class InterpolatedHamiltonian
{
    /// <summary>
    /// Hoppings below this, in eV, are dropped. On a dense grid that is most of them, and a million together move no energy by as much
    /// as the last of the eight digits that are printed.
    /// </summary>
    private const double Negligible = 1e-14;

    private const int DecayBins = 120;

    private readonly WannierFunctions _functions;
    private readonly Int3[] _vectors;
    private readonly Complex[][] _hoppings;

    public InterpolatedHamiltonian(
        WannierFunctions functions, LatticeOperator hamiltonian, WignerSeitzCell cell, MinimalDistanceShifts shifts)
    {
        _functions = functions;
        var hoppings = new Dictionary<Int3, Complex[]>();
        var matrix = new Complex[Size * Size];
        var images = new List<Int3>();
        foreach (var r in cell.Vectors)
        {
            hamiltonian.Read(r, matrix);
            for (var i = 0; i < matrix.Length; i++)
            {
                if (Math.Abs(matrix[i].Real) + Math.Abs(matrix[i].Imaginary) < Negligible)
                    continue;

                shifts.Find(r, i % Size, i / Size, images);
                foreach (var shift in images)
                {
                    if (!hoppings.TryGetValue(r + shift, out var hopping))
                        hoppings[r + shift] = hopping = new Complex[matrix.Length];
                    hopping[i] += matrix[i] / (cell.Degeneracy(r) * images.Count);
                }
            }
        }

        (_vectors, _hoppings) = ([.. hoppings.Keys], [.. hoppings.Values]);
    }

    private int Size => _functions.Count;

    /// <summary>The energies, ascending and in eV, at a point given in reciprocal vectors.</summary>
    public double[] Energies(Vec3 k)
    {
        var h = new Complex[Size * Size];
        for (var r = 0; r < _vectors.Length; r++)
            h.AsSpan().AddScaled(ComplexRows.Phase(k.Dot(_vectors[r].ToVec3())), _hoppings[r]);
        return Eigenvalues(h, Size);
    }

    public BandStructure Along(BandPath path, int threads)
    {
        var energies = new double[path.Points.Count][];
        Concurrently.For(energies.Length, threads, i => energies[i] = Energies(path.Points[i].K));
        return new BandStructure(path, energies);
    }

    /// <summary>How the hoppings fall off: the largest in each of at most 120 equal ranges of distance, nearest first.</summary>
    public IReadOnlyList<HoppingRange> Decay()
    {
        var width = Hoppings().Select(hopping => hopping.Distance).DefaultIfEmpty().Max() / (DecayBins - 1);
        var largest = new HoppingRange?[DecayBins];
        foreach (var (distance, magnitude) in Hoppings())
        {
            ref var bin = ref largest[width > 0 ? (int)Math.Round(distance / width) : 0];
            if (bin is null || magnitude > bin.Magnitude)
                bin = new HoppingRange(distance, magnitude);
        }

        return [.. largest.OfType<HoppingRange>()];
    }

    private static double[] Eigenvalues(Complex[] hermitian, int size)
    {
        var values = Matrix<Complex>.Build.Dense(size, size, hermitian).Evd(Symmetricity.Hermitian).EigenValues;
        return [.. values.Select(value => value.Real).Order()];
    }

    /// <summary>Every element but the on-site energies.</summary>
    private IEnumerable<(double Distance, double Magnitude)> Hoppings()
    {
        var centres = _functions.Spread.Centres;
        for (var r = 0; r < _vectors.Length; r++)
        {
            var cell = _functions.Cell.ToCartesian(_vectors[r].ToVec3());
            for (var i = 0; i < Size * Size; i++)
            {
                var (n, m) = Math.DivRem(i, Size);
                if (_hoppings[r][i] != Complex.Zero && (m != n || _vectors[r] != default))
                    yield return ((cell + centres[n] - centres[m]).Length, _hoppings[r][i].Magnitude);
            }
        }
    }
}
