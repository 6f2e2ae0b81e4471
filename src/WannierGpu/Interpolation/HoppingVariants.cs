namespace WannierGpu.Interpolation;

/// <summary>
/// The Hamiltonian and the three changes of <see cref="BandErrorEstimate"/>, on a small shifted mesh whose sizes have no factor in common
/// with the grid's, so that its points lie evenly between those of the grid. Every hopping is folded into the few cells of that mesh.
/// </summary>
internal sealed class HoppingVariants
{
    /// <summary>In eV. Ten thousand hoppings of this size together move a band by about a tenth of a meV.</summary>
    private const double Negligible = 1e-6;

    /// <summary>The energies that are sampled, which gives a distance to about a tenth.</summary>
    private const int Samples = 1024;

    /// <summary>The first point of the mesh, which lies on no line or plane of symmetry.</summary>
    private static readonly Vec3 Origin = new(0.0819172513, 0.0671043607, 0.0549700478);

    private readonly Executor _executor;
    private readonly KGrid _mesh;
    private readonly int _size;

    /// <summary>For each step to an image: the phase of the mesh's origin.</summary>
    private readonly Complex[] _turns;

    /// <summary>Where the matrix starts that each step leads to from each cell of the mesh.</summary>
    private readonly int[] _cells;

    /// <summary>As written, shared, damped and, if there are corrections, corrected: a lower triangle for each cell of the mesh.</summary>
    private readonly Complex[][] _folded;

    /// <summary>Both sets of hoppings are as <see cref="ResidentHamiltonian.Hoppings"/> gives them.</summary>
    public HoppingVariants(Executor executor, HoppingImages images, IReadOnlyList<Vec3> centres, Complex[] hoppings, Complex[]? corrections)
    {
        (_executor, _size, _mesh) = (executor, centres.Count, Mesh(images.Grid, Math.Clamp(Samples / centres.Count, 16, 125)));
        _folded = new Complex[corrections is null ? 3 : 4][];
        for (var n = 0; n < _folded.Length; n++)
            _folded[n] = new Complex[_mesh.Count * _size * _size];

        var count = images.Steps.Length;
        (_turns, _cells) = (new Complex[count], new int[_mesh.Count * count]);
        for (var i = 0; i < count; i++)
            _turns[i] = Phase(images.Steps[i]);
        for (var n = 0; n < _cells.Length; n++)
            _cells[n] = _mesh.Neighbour(n / count, images.Steps[n % count]) * _size * _size;

        // H(R)ₘₙ is stored as H(−R)ₙₘ. A piece takes a long column and a short one, which no other writes.
        executor.ForEachPiece((_size + 1) / 2, 100L * _size * images.Grid.Count, piece =>
        {
            var (own, shares) = (images.Copy(), new double[count]);
            foreach (var m in 2 * piece + 1 == _size ? [piece] : (int[])[piece, _size - 1 - piece])
            {
                for (var n = m; n < _size; n++)
                {
                    var separation = images.Separation(centres[m], centres[n]);
                    for (int index = 0, at = (n * (n + 1) / 2 + m) * images.Grid.Count; index < images.Grid.Count; index++, at++)
                        Add(own, shares, index, separation, m * _size + n, Complex.Conjugate(hoppings[at]),
                            Complex.Conjugate(corrections?[at] ?? 0));
                }
            }
        });
    }

    /// <summary>The energies of each variant, at [point × functions + n].</summary>
    public double[][] Energies()
    {
        var (vectors, points, energies) = (new Int3[_mesh.Count], new Vec3[_mesh.Count], new double[_folded.Length][]);
        for (var n = 0; n < points.Length; n++)
            (vectors[n], points[n]) = (-_mesh.Coordinates(n), _mesh[n]);
        for (var n = 0; n < energies.Length; n++)
        {
            var hoppings = new MatrixField(_mesh.Count, _size, _size);
            _folded[n].CopyTo(hoppings.Values);
            energies[n] = ListedBands.Energies(_executor, new LatticeSeries(vectors, [hoppings]), points);
        }

        return energies;
    }

    private static KGrid Mesh(KGrid grid, int count)
    {
        var side = (int)Math.Round(Math.Pow(count, 1.0 / grid.SampledAxes().Length));
        return new KGrid(new Int3(Along(grid.Size.X), Along(grid.Size.Y), Along(grid.Size.Z)));

        int Along(int points)
        {
            var length = points == 1 ? 1 : side;
            for (var factor = 2; factor <= length; factor++)
                (length, factor) = length % factor == 0 && points % factor == 0 ? (length + 1, 1) : (length, factor);
            return length;
        }
    }

    private static Complex Phase(Int3 r) => ComplexRows.Phase(-Origin.Dot(r.ToVec3()));

    private void Add(HoppingImages images, double[] shares, int index, Vec3 separation, int element, Complex value, Complex correction)
    {
        var magnitude = Math.Abs(value.Real) + Math.Abs(value.Imaginary);
        if (magnitude + Math.Abs(correction.Real) + Math.Abs(correction.Imaginary) < Negligible)
            return;

        var r = images.Nearest(index, separation, out var hop);
        var (phase, total, first, shared) = (Phase(r), images.Shares(hop, shares), _mesh.Index(r) * shares.Length, _folded[1]);
        var part = 1 / total * value * phase;
        for (var i = 0; i < shares.Length; i++)
        {
            if (i == 0 || shares[i] * magnitude > Negligible)
                shared[_cells[first + i] + element] += shares[i] * part * _turns[i];
        }

        var reach = hop.Dot(hop) / (images.Longest * images.Longest);
        foreach (var (written, share) in images.AsWritten(index, r, hop))
        {
            var isNearest = written.X == r.X && written.Y == r.Y && written.Z == r.Z;
            var (place, factor) = (_mesh.Index(written) * _size * _size + element, share * (isNearest ? phase : Phase(written)));
            _folded[0][place] += value * factor;
            _folded[2][place] += Math.Max(0, 1 - reach * reach) * value * factor;
            if (_folded.Length > 3)
                _folded[3][place] += (value + correction) * factor;
        }
    }
}
