namespace WannierGpu.Kernels;

/// <summary>
/// Point k of a batch lies at originₐ + (mₐ cₐ)/Nₐ along each axis, in turns, where c are the coordinates that the map gives its index.
/// </summary>
/// <remarks>The whole number mₐ cₐ comes first, so that a point has the very same position in a grid and in a coarser part of it.</remarks>
internal readonly record struct SamplePoints(GridMap Map, double M0, double M1, double M2, double N0, double N1, double N2)
{
    public double Origin0 { get; init; }

    public double Origin1 { get; init; }

    public double Origin2 { get; init; }
}

/// <summary>w(k)ᵣ = exp(2πi k·Rᵣ), where Rᵣ is the real part of column r of a table with three rows.</summary>
internal readonly struct PlaneWavesKernel(Matrices vectors, Matrices waves, SamplePoints points) : IKernel
{
    public Extent Extent => new(1, waves.Columns, 70);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        points.Map.Split(work.Index, out var c0, out var c1, out var c2);
        var k0 = c0 * points.M0 / points.N0 + points.Origin0;
        var k1 = c1 * points.M1 / points.N1 + points.Origin1;
        var k2 = c2 * points.M2 / points.N2 + points.Origin2;
        FourierSeries.Waves(work, vectors, waves, k0, k1, k2);
    }
}

/// <summary>The same for listed points: each matrix has its k as the real parts of a row of three.</summary>
internal readonly struct ListedWavesKernel(Matrices vectors, Matrices waves, Matrices points) : IKernel
{
    public Extent Extent => new(1, waves.Columns, 70);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var k = work.Open(points);
        FourierSeries.Waves(work, vectors, waves, k[0, 0].Re, k[0, 1].Re, k[0, 2].Re);
    }
}

/// <summary>
/// H(k)ᵢⱼ = Σᵣ w(k)ᵣ C(i + n j, r) on and below the diagonal of an n×n matrix, for a table C. An item is two neighbours in a row.
/// </summary>
internal readonly struct FourierSeriesKernel(Matrices waves, Matrices coefficients, Matrices h) : IKernel
{
    public Extent Extent => new(h.Rows, (h.Columns + 1) / 2, 8 * waves.Columns);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> factors = work.Open(waves), table = work.OpenTable(coefficients), result = work.Open(h);
        long size = h.Rows, step = waves.ColumnStride, tableStep = coefficients.ColumnStride, length = waves.Columns * step;
        for (var i = work.FirstRow; i < work.EndRow; i++)
        {
            for (long j0 = 2 * work.FirstColumn, end = Math.Min(2 * work.EndColumn, i + 1); j0 < end; j0 += 2)
            {
                var j1 = Math.Min(j0 + 1, i);
                var next = (j1 - j0) * size * coefficients.RowStride;
                ComplexLane<T> first = ComplexLane<T>.Zero, second = first;
                for (long p = factors.At(0, 0), q = table.At(i + size * j0, 0), last = p + length; p < last; p += step, q += tableStep)
                {
                    var wave = factors.Load(p);
                    first = first.Plus(wave, table.Broadcast(q));
                    second = second.Plus(wave, table.Broadcast(q + next));
                }

                result[i, j0] = first;
                result[i, j1] = second;
            }
        }
    }
}

internal static class FourierSeries
{
    /// <summary>
    /// H(k) = Σᵣ exp(2πi k·Rᵣ) Cᵣ, on and below the diagonal. The tables have a column for each r: the three components of Rᵣ, and the
    /// elements of Cᵣ column by column.
    /// </summary>
    public static Chain SumSeries(this Chain chain, Matrices vectors, Matrices coefficients, SamplePoints points, Matrices h)
    {
        var waves = chain.Scratch(1, vectors.Columns);
        return Sum(chain.Add(new PlaneWavesKernel(vectors, waves, points)), vectors, waves, coefficients, h);
    }

    /// <summary>The same at listed points.</summary>
    public static Chain SumSeries(this Chain chain, Matrices vectors, Matrices coefficients, Matrices points, Matrices h)
    {
        Chain.RequireShape(points, 1, 3);
        var waves = chain.Scratch(1, vectors.Columns);
        return Sum(chain.Add(new ListedWavesKernel(vectors, waves, points), points), vectors, waves, coefficients, h);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Waves<T, TMemory>(in Work<T, TMemory> work, in Matrices vectors, in Matrices waves, T k0, T k1, T k2)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> table = work.OpenTable(vectors), result = work.Open(waves);
        for (var r = work.FirstColumn; r < work.EndColumn; r++)
        {
            var turns = T.AddProduct(T.AddProduct(k0 * table.Shared(0, r).Re, k1, table.Shared(1, r).Re), k2, table.Shared(2, r).Re);
            result[0, r] = LaneMath.Rotation(turns);
        }
    }

    private static Chain Sum(Chain chain, Matrices vectors, Matrices waves, Matrices coefficients, Matrices h)
    {
        Chain.RequireShape(vectors, 3, coefficients.Columns);
        Chain.RequireShape(coefficients, h.Rows * h.Rows, vectors.Columns);
        return chain.Add(new FourierSeriesKernel(waves, coefficients, h), h);
    }
}
