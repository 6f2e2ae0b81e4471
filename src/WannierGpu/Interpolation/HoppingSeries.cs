namespace WannierGpu.Interpolation;

/// <summary>The Hamiltonian Σ exp(ik·R) H(R) as the files will have it, to be diagonalised on the device at any points.</summary>
internal sealed class HoppingSeries
{
    /// <summary>In eV. On a dense grid most hoppings are below this, and a million of them together move no band by a μeV.</summary>
    private const double Negligible = 1e-10;

    private readonly Dictionary<Int3, int> _places = [];
    private readonly Vec3 _origin;
    private Complex[] _elements;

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
        var hoppings = new MatrixField(Math.Max(1, _places.Count), Size, Size);
        _elements.AsSpan(0, hoppings.Values.Length).CopyTo(hoppings.Values);
        var series = new LatticeSeries(_places.Count > 0 ? [.. _places.Keys] : [default], [hoppings]);
        return ListedBands.Energies(executor, series, [.. points.Select(point => point - _origin)]);
    }

    /// <summary>Adds to ⟨m 0|H|n R⟩ for m ≥ n. The other triangle follows from it.</summary>
    private void Add(Int3 r, int m, int n, Complex value)
    {
        if (!_places.TryGetValue(r, out var place))
        {
            _places[r] = place = _places.Count;
            if (place * Size * Size == _elements.Length)
                Array.Resize(ref _elements, 2 * _elements.Length);
        }

        _elements[(place * Size + n) * Size + m] += value;
    }
}
