namespace WannierGpu.Results;

/// <summary>
/// An operator between Wannier functions, O(R)ₘₙ = ⟨m 0|O|n R⟩ = (1/Nₖ) Σₖ e^(−ik·R) O(k)ₘₙ. A grid fixes it only up to its
/// supercell, so one matrix is held for each class of R, by a fast Fourier transform of any length.
/// </summary>
internal sealed class LatticeOperator
{
    private readonly Complex[] _classes;

    /// <summary>The operator whose O(k), column after column, <paramref name="fill"/> adds to a matrix of zeros, on any thread.</summary>
    public LatticeOperator(KGrid grid, int size, int threads, Action<int, Span<Complex>> fill)
    {
        (Grid, Size) = (grid, size);
        var elements = size * size;
        var values = new Complex[checked(grid.Count * elements)];
        Concurrently.For(grid.Count, threads, k => fill(k, values.AsSpan(k * elements, elements)));

        var spare = grid.Count > 1 ? new Complex[values.Length] : [];
        var run = elements;
        for (var axis = 2; axis >= 0; axis--)
        {
            for (var length = grid.Size[axis]; length > 1;)
            {
                var radix = SmallestFactor(length);
                Pass(values, spare, length, radix, run, threads);
                (values, spare, length, run) = (spare, values, length / radix, run * radix);
            }
        }

        _classes = values;
    }

    public KGrid Grid { get; }

    /// <summary>The number of Wannier functions.</summary>
    public int Size { get; }

    /// <summary>O(R), column after column.</summary>
    public void Read(Int3 r, Span<Complex> matrix)
    {
        matrix.Clear();
        var scale = ComplexRows.Phase(-Grid.Origin.Dot(r.ToVec3())) / Grid.Count;
        matrix.AddScaled(scale, _classes.AsSpan(Grid.Index(r) * Size * Size));
    }

    /// <summary>
    /// One pass of Stockham's transform on sequences of n = p m terms, each term a run of numbers:
    /// y(p q + r) = Σⱼ x(q + m j) e^(−2πi r (q + m j)/n). That leaves sequences of m terms whose runs are p times as long.
    /// </summary>
    private static void Pass(Complex[] x, Complex[] y, int n, int p, int run, int threads)
    {
        var m = n / p;
        var roots = new Complex[n];
        for (var i = 0; i < n; i++)
            roots[i] = ComplexRows.Phase(-(double)i / n);

        Concurrently.For(x.Length / (p * run), threads, group =>
        {
            var (sequence, q) = Math.DivRem(group, m);
            for (var r = 0; r < p; r++)
            {
                var sum = y.AsSpan((group * p + r) * run, run);
                sum.Clear();
                for (var term = q; term < n; term += m)
                    sum.AddScaled(roots[(long)r * term % n], x.AsSpan((sequence * n + term) * run));
            }
        });
    }

    private static int SmallestFactor(int n)
    {
        var factor = 2;
        while (n % factor != 0)
            factor++;
        return factor;
    }
}
