namespace WannierGpu.Interpolation;

/// <summary>H(k) = V(k)† ε(k) V(k) on the device, for V of bands × functions. It is held as the <see cref="Tangent"/> iH.</summary>
internal sealed class ResidentHamiltonian : IDisposable
{
    private readonly ResidentOverlaps _grid;
    private readonly int _size;

    /// <summary>A row of iε for each k.</summary>
    private readonly Batch _energies;

    /// <param name="grid">Only its grid and its layout are used.</param>
    /// <param name="energies">At [k × bands + n].</param>
    /// <param name="size">The number of functions.</param>
    public ResidentHamiltonian(ResidentOverlaps grid, IReadOnlyList<double> energies, int size)
    {
        var imaginary = new Complex[energies.Count];
        for (var n = 0; n < imaginary.Length; n++)
            imaginary[n] = new Complex(0, energies[n]);
        (_grid, _size, _energies) = (grid, size, grid.NewField(1, energies.Count / grid.Grid.Count).Upload(imaginary));
        (Packed, Spectrum) = (grid.NewField(Tangent.Length(size), 1), new LatticeSpectrum(grid, size));
    }

    public Batch Packed { get; }

    public LatticeSpectrum Spectrum { get; }

    /// <summary>iεV, in new scratch.</summary>
    public Matrices Applied(Chain chain, Matrices v)
    {
        var applied = chain.Scratch(v.Rows, v.Columns);
        chain.MultiplyElements(v, _energies.View.Transposed, applied);
        return applied;
    }

    /// <summary>Fills <see cref="Packed"/>.</summary>
    public void Compute(Matrices v)
    {
        var chain = _grid.Chain();
        var h = chain.Scratch(v.Columns, v.Columns);
        chain.MultiplyAdjoint(v, Applied(chain, v), h).Pack(h, Packed).Run();
    }

    /// <summary>H(R)ₘₙ for m ≤ n, at [(n (n + 1)/2 + m) × cells + R], without the phase of the grid's origin.</summary>
    public Complex[] Hoppings()
    {
        Spectrum.Forward(Packed, out var spectrum, out _).Run();
        var (grid, cells) = (_grid.Grid, _grid.Grid.Count);

        // The packed numbers are spread out in place: those above the diagonal start at the front, and move back, the last first.
        var (hoppings, above) = (new Complex[checked(_size * (_size + 1) / 2 * cells)], (int)Tangent.OnDiagonal(0, _size) * cells);
        Spectrum.Download(spectrum, hoppings.AsSpan(0, Packed.Rows * cells));
        var diagonal = hoppings[above..(Packed.Rows * cells)];
        var scale = new Complex(0, -1 / Tangent.OffDiagonalScale / cells);
        for (var n = _size - 1; n >= 0; n--)
        {
            var (from, at) = ((int)Tangent.Above(0, n) * cells, (n * (n + 1) / 2 + n) * cells);
            for (var i = n * cells - 1; i >= 0; i--)
                hoppings[at - n * cells + i] = scale * hoppings[from + i];

            // Two real functions of k share a number, and are told apart by H(−R) = H(R)*.
            var pair = diagonal.AsSpan(n / 2 * cells, cells);
            for (var r = 0; r < cells; r++)
            {
                Complex z = pair[r], mirror = pair[grid.Index(-grid.Coordinates(r))];
                hoppings[at + r] = 0.5 / cells * (n % 2 == 0
                    ? new Complex(z.Real + mirror.Real, z.Imaginary - mirror.Imaginary)
                    : new Complex(z.Imaginary + mirror.Imaginary, mirror.Real - z.Real));
            }
        }

        return hoppings;
    }

    /// <summary>Appends the eigenvalues of H and, if there are columns for them, its eigenvectors.</summary>
    public Chain Diagonalise(Matrices values, Matrices vectors = default)
    {
        var chain = _grid.Chain();
        Matrices generator = chain.Scratch(values.Columns, values.Columns), h = chain.Scratch(values.Columns, values.Columns);
        return chain.Unpack(Packed, generator).HermitianPart(-Complex.ImaginaryOne, generator, h).Diagonalise(h, values, vectors);
    }

    public void Dispose()
    {
        _energies.Dispose();
        Packed.Dispose();
        Spectrum.Dispose();
    }
}
