namespace WannierGpu.Interpolation;

/// <summary>The Hamiltonian Σ exp(ik·R) H(R) as the files will have it, to be diagonalised on the device at any points.</summary>
internal sealed class HoppingSeries
{
    /// <summary>In eV. On a dense grid most hoppings are below this, and a million of them together move no band by a μeV.</summary>
    private const double Negligible = 1e-10;

    /// <summary>The most plane waves that are held at once.</summary>
    private const int MostWaves = 1 << 22;

    private readonly Dictionary<Int3, int> _places = [];
    private readonly Vec3 _origin;
    private Complex[] _vectors = new Complex[3], _elements;

    /// <summary>The hoppings are as <see cref="ResidentHamiltonian.Hoppings"/> gives them.</summary>
    public HoppingSeries(HoppingImages images, IReadOnlyList<Vec3> centres, Complex[] hoppings)
    {
        (Size, _origin, _elements) = (centres.Count, images.Grid.Origin, new Complex[centres.Count * centres.Count]);
        for (int n = 0, at = 0; n < Size; n++)
        {
            for (var m = 0; m <= n; m++)
            {
                var separation = images.Separation(centres[m], centres[n]);
                for (var index = 0; index < images.Grid.Count; index++)
                {
                    var value = Complex.Conjugate(hoppings[at++]);
                    if (value.Magnitude < Negligible)
                        continue;
                    foreach (var (r, share) in images.AsWritten(index, images.Nearest(index, separation, out var hop), hop))
                        Add(-r, n, m, share * value);
                }
            }
        }
    }

    public int Size { get; }

    /// <summary>The energies at [point × functions + n], for points in reciprocal vectors.</summary>
    public double[] Energies(Executor executor, IReadOnlyList<Vec3> points)
    {
        var (terms, energies) = (Math.Max(1, _places.Count), new double[points.Count * Size]);
        using Batch vectors = executor.NewTable(3, terms, _vectors.AsSpan(0, 3 * terms)),
            coefficients = executor.NewTable(Size * Size, terms, _elements.AsSpan(0, terms * Size * Size));
        for (int first = 0, most = Math.Max(32, MostWaves / Math.Max(terms, Size * Size)); first < points.Count; first += most)
        {
            var layout = executor.LanesAcross(Math.Min(most, points.Count - first), Size) with { Block = 1 };
            var coordinates = new double[3 * layout.Count];
            for (var n = 0; n < coordinates.Length; n++)
                coordinates[n] = (points[first + n / 3] - _origin)[n % 3];

            using Batch listed = executor.NewRows(layout, coordinates), values = executor.NewBatch(layout, 1, Size);
            var chain = executor.For(layout);
            var h = chain.Scratch(Size, Size);
            chain.SumSeries(vectors, coefficients, listed, h).Diagonalise(h, values).Run();
            executor.DownloadReal(values).CopyTo(energies, first * Size);
        }

        return energies;
    }

    /// <summary>Adds to ⟨m 0|H|n R⟩ for m ≥ n. The other triangle follows from it.</summary>
    private void Add(Int3 r, int m, int n, Complex value)
    {
        if (!_places.TryGetValue(r, out var place))
        {
            _places[r] = place = _places.Count;
            if (3 * place == _vectors.Length)
            {
                Array.Resize(ref _vectors, 2 * _vectors.Length);
                Array.Resize(ref _elements, 2 * _elements.Length);
            }

            (_vectors[3 * place], _vectors[3 * place + 1], _vectors[3 * place + 2]) = (r.X, r.Y, r.Z);
        }

        _elements[(place * Size + n) * Size + m] += value;
    }
}
