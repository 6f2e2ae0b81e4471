namespace WannierGpu.Bloch;

/// <summary>
/// How a space group acts on the bands and on the functions. Symmetry-adapted frames obey V(gk) = d(g, k) V(k) D(g, k)†, as in Sakuma,
/// Phys. Rev. B 87, 235109 (2013), so they are known from their values at the irreducible points.
/// </summary>
/// <param name="Irreducible">Those points, as indices of the grid.</param>
/// <param name="Images">gk at [g][i], for irreducible point i.</param>
/// <param name="Functions">D for each operation, at each irreducible point.</param>
/// <param name="Bands">The same for d.</param>
/// <param name="Fault">Makes the error for an operation, or none, at an irreducible point.</param>
internal sealed record SiteSymmetry(
    int[] Irreducible, int[][] Images, MatrixField[] Functions, MatrixField[] Bands, Func<int?, int, string, InputException> Fault)
{
    public int Operations => Images.Length;

    /// <summary>For each point of the grid, the first operation and irreducible point that give it; null where none does.</summary>
    public (int Operation, int Point)?[] Origins(int count)
    {
        var origins = new (int, int)?[count];
        for (var g = Operations - 1; g >= 0; g--)
        {
            for (var i = 0; i < Irreducible.Length; i++)
                origins[Images[g][i]] = (g, i);
        }

        return origins;
    }

    /// <summary>
    /// Replaces matrices between the functions by their mean over the group, so that O(gk) = D O(k) D† to the digits of D, whatever the
    /// noise in the DFT code's states and energies.
    /// </summary>
    public void Symmetrise(MatrixField field, int threads)
    {
        var (size, origins) = (field.Rows, Origins(field.Count));
        var means = new MatrixField(Irreducible.Length, size, size);
        Concurrently.For(means.Count, threads, i =>
        {
            for (var g = 0; g < Operations; g++)
                AddTransformed(Adjoint(Functions[g][i], size), field[Images[g][i]], 1.0 / Operations, means[i], size);
        });
        field.Values.Clear();
        Concurrently.For(field.Count, threads, k =>
        {
            var (g, i) = origins[k]!.Value;
            AddTransformed(Functions[g][i], means[i], 1, field[k], size);
        });
    }

    private static Complex[] Adjoint(ReadOnlySpan<Complex> a, int size)
    {
        var adjoint = new Complex[a.Length];
        for (var n = 0; n < a.Length; n++)
            adjoint[n] = Complex.Conjugate(a[n % size * size + n / size]);
        return adjoint;
    }

    /// <summary>C += s A B A†.</summary>
    private static void AddTransformed(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b, double scale, Span<Complex> c, int size)
    {
        var half = new Complex[a.Length];
        for (var n = 0; n < a.Length; n++)
            half.AsSpan(n / size * size, size).AddScaled(b[n], a[(n % size * size)..]);
        for (var n = 0; n < a.Length; n++)
            c.Slice(n % size * size, size).AddScaled(scale * Complex.Conjugate(a[n]), half.AsSpan(n / size * size));
    }
}
