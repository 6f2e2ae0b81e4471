namespace WannierGpu.Kernels;

/// <summary>Energies in equal steps.</summary>
internal readonly record struct Bins(double First, double Step, long Count);

/// <summary>
/// Adds the <see cref="Sticks"/> of the tiles [g span, (g + 1) span) to tile g of the sums, which has a row for each bin. A stick under
/// the <paramref name="narrowest"/> width falls whole in its nearest bin. An item is a block of bins.
/// </summary>
internal readonly struct BroadeningKernel<TShape>(Matrices sticks, Matrices sums, Bins bins, TShape shape, double narrowest, long span)
    : IKernel
    where TShape : unmanaged, ILineShape
{
    private const int Block = 24;

    /// <summary>In eV. A line of no width would be infinitely high.</summary>
    private const double LeastWidth = 1e-10;

    public Extent Extent => new(1, (sums.Rows - 1) / Block + 1, 10 * span * Block * sticks.Rows);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var result = work.Open(sums);
        for (long tile = work.Tile * span, last = Math.Min(tile + span, sticks.Count / sticks.Interleave); tile < last; tile++)
        {
            var lines = work.Open(sticks, tile);
            if (shape.IsMirrored)
            {
                // Such sticks are many and wide, so a block stays in the cache while all are added to it.
                for (var block = work.FirstColumn; block < work.EndColumn; block++)
                {
                    for (var s = 0; s < sticks.Rows; s++)
                        Visit(lines, result, s, block);
                }

                continue;
            }

            // The others reach few blocks of many, and the first of those is found by bisection.
            for (var s = 0; s < sticks.Rows; s++)
            {
                T centre = lines[s, 0].Re, reach = Reach(lines[s, 0].Im);
                int block = work.FirstColumn, end = work.EndColumn;
                while (block < end)
                {
                    var probe = (block + end) >> 1;
                    if (T.AnyLess(centre - reach, Middle(probe)))
                        end = probe;
                    else
                        block = probe + 1;
                }

                for (; block < work.EndColumn && T.AnyLess(Middle(block), centre + reach); block++)
                    Visit(lines, result, s, block);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private double Middle(long block) => bins.First + (block * Block + 0.5 * (Block - 1)) * bins.Step;

    /// <summary>How far from a stick the middle of a block that it adds to can be. An absent stick reaches none.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Reach<T>(T width)
        where T : unmanaged, ILane<T> =>
        T.IfLess(width, 0.0, -1e100, T.AddProduct((0.5 * Block + 1) * bins.Step, LaneMath.Max<T>(width, LeastWidth), shape.Reach));

    [MethodImpl(AggressiveInlining)]
    private void Visit<T, TMemory>(in Tile<T, TMemory> lines, in Tile<T, TMemory> result, long stick, long block)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var head = lines[stick, 0];
        T reach = Reach(head.Im), middle = Middle(block);
        var mirror = shape.IsMirrored && T.AnyLess(T.Abs(head.Re + middle), reach);
        if (!mirror && !T.AnyLess(T.Abs(head.Re - middle), reach))
            return;
        if (shape.IsGaussian && narrowest >= 2 * bins.Step && !T.AnyLess(T.IfLess(head.Im, 0.0, narrowest, head.Im), narrowest))
            March(lines, result, stick, block * Block);
        else
            Add(lines, result, stick, block * Block, mirror);
    }

    // These two are too large for the runtime to inline with all that they call. ILGPU inlines them regardless.
    private void Add<T, TMemory>(in Tile<T, TMemory> lines, in Tile<T, TMemory> result, long stick, long first, bool mirror)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> weights = lines, target = result;
        var head = weights[stick, 0];
        T width = LaneMath.Max<T>(head.Im, LeastWidth), inverse = 1.0 / width;
        var boxes = narrowest > 0 && T.AnyLess(head.Im, narrowest);
        T nearest = T.Floor(T.AddProduct(0.5, head.Re - bins.First, 1 / bins.Step)), height = 1 / bins.Step;
        var (line, origin, spacing) = (shape, bins.First, bins.Step);
        for (long bin = first, last = Math.Min(first + Block, sums.Rows); bin < last; bin++)
        {
            var factor = line.At(head.Re, width, inverse, origin + bin * spacing, mirror);
            if (boxes)
            {
                var box = T.IfLess(T.Abs(nearest - bin), 0.5, height, 0.0);
                factor = ComplexLane<T>.IfLess(head.Im, narrowest, new(box, box), factor);
            }

            Deposit(weights, target, stick, bin, factor);
        }
    }

    /// <summary>
    /// A Gaussian goes from bin to bin by a ratio that itself has a constant ratio. With steps of at most half a width, it cannot come
    /// within reach in one block from further than 19 widths.
    /// </summary>
    private void March<T, TMemory>(in Tile<T, TMemory> lines, in Tile<T, TMemory> result, long stick, long first)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> weights = lines, target = result;
        var head = weights[stick, 0];
        var inverse = 1.0 / LaneMath.Max<T>(head.Im, narrowest);
        T h = inverse * bins.Step, from = (bins.First + first * bins.Step - head.Re) * inverse;
        var u = LaneMath.Min<T>(LaneMath.Max<T>(from, -19.0), 7.0);
        var value = T.IfLess(0.0, T.Abs(u - from), 0.0, LaneMath.Exp(-u * u) * inverse * Peak.InverseRootPi);
        T ratio = LaneMath.Growth(-h * (u + u + h)) + 1.0, bend = LaneMath.Growth(-h * (h + h)) + 1.0;
        for (long bin = first, last = Math.Min(first + Block, sums.Rows); bin < last; bin++)
        {
            Deposit(weights, target, stick, bin, new(value, value));
            value *= ratio;
            ratio *= bend;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Deposit<T, TMemory>(Tile<T, TMemory> weights, Tile<T, TMemory> target, long stick, long bin, ComplexLane<T> factor)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        long step = sticks.ColumnStride, across = sums.ColumnStride;
        for (long p = weights.At(stick, 1), q = target.At(bin, 0), end = p + sums.Columns * step; p < end; p += step, q += across)
        {
            ComplexLane<T> weight = weights.Load(p), sum = target.Load(q);
            target.Store(q, new(T.AddProduct(sum.Re, weight.Re, factor.Re), T.AddProduct(sum.Im, weight.Im, factor.Im)));
        }
    }
}

/// <summary>
/// Adds w Ω for each Fermi level, from the rows of <see cref="CurvatureKernel"/>, to sums as <see cref="BroadeningKernel{TShape}"/> does:
/// (Ωx, Ωy), (Ωz, 1). A point counts at a level only if its judge's |Ω|² there lies in (<paramref name="above"/>, <paramref name="upTo"/>].
/// </summary>
internal readonly struct FermiScanKernel(
    Matrices cuts, Matrices judges, Matrices points, Matrices sums, Bins levels, double above, double upTo, long span) : IKernel
{
    public Extent Extent => new(1, sums.Rows, 12 * span * cuts.Rows);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var result = work.Open(sums);
        for (long tile = work.Tile * span, last = Math.Min(tile + span, cuts.Count / cuts.Interleave); tile < last; tile++)
        {
            Tile<T, TMemory> own = work.Open(cuts, tile), judge = work.Open(judges, tile);
            var weight = work.Open(points, tile)[0, 0].Im;
            for (var bin = work.FirstColumn; bin < work.EndColumn; bin++)
            {
                T level = levels.First + bin * levels.Step, z = 0.0, size = 0.0;
                var xy = ComplexLane<T>.Zero;
                for (var n = 0; n < cuts.Rows; n++)
                {
                    ComplexLane<T> rest = own[n, 1], judged = judge[n, 1];
                    xy = ComplexLane<T>.IfLess(rest.Im, level, own[n, 0], xy);
                    z = T.IfLess(rest.Im, level, rest.Re, z);
                    size = T.IfLess(judged.Im, level, T.AddProduct(judge[n, 0].Norm, judged.Re, judged.Re), size);
                }

                var counted = T.IfLess(above, size, T.IfLess(upTo, size, 0.0, weight), 0.0);
                result[bin, 0] = result[bin, 0].PlusScaled(counted, xy);
                result[bin, 1] = result[bin, 1].PlusScaled(counted, new(z, 1.0));
            }
        }
    }
}

/// <summary>Sums for each of some bins, which stay on the device while batches of whole tiles are added to them.</summary>
internal sealed class RunningSums : IDisposable
{
    /// <summary>Fewer partial sums are kept where they would take more.</summary>
    private const long MostBytes = 64 << 20;

    private readonly Executor _executor;
    private readonly Bins _bins;
    private readonly Batch _partials;

    public RunningSums(Executor executor, int interleave, Bins bins, int columns)
    {
        var tiles = (int)Math.Clamp(MostBytes / (16L * interleave * bins.Count * columns), 1, executor.Concurrency);
        (_executor, _bins, _partials) = (executor, bins, executor.NewBatch(new(tiles * interleave, interleave), (int)bins.Count, columns));
        Chain.Fill(_partials, 0).Run();
    }

    private Chain Chain => _executor.For(_partials.Layout);

    /// <inheritdoc cref="BroadeningKernel{TShape}"/>
    public void Broaden<TShape>(Matrices sticks, TShape shape, double narrowest = 0)
        where TShape : unmanaged, ILineShape
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(sticks.Columns, 1 + _partials.Columns);
        Chain.Add(new BroadeningKernel<TShape>(sticks, _partials, _bins, shape, narrowest, Span(sticks))).Run();
    }

    /// <inheritdoc cref="FermiScanKernel"/>
    public void Scan(Matrices cuts, Matrices judges, Matrices points, double above, double upTo)
    {
        Chain.RequireShape(judges, cuts.Rows, 2);
        Chain.RequireShape(_partials, _partials.Rows, 2);
        Chain.Add(new FermiScanKernel(cuts, judges, points, _partials, _bins, above, upTo, Span(cuts))).Run();
    }

    /// <summary>The sums, column by column. They then begin again from zero.</summary>
    public System.Numerics.Complex[] Drain()
    {
        var sums = _executor.Sum(_partials);
        Chain.Fill(_partials, 0).Run();
        return sums;
    }

    public void Dispose() => _partials.Dispose();

    private long Span(Matrices terms) => terms.Interleave == _partials.Layout.Interleave && terms.Count % terms.Interleave == 0
        ? (terms.Count / terms.Interleave - 1) / _partials.Layout.Tiles + 1
        : throw new ArgumentException("The terms must fill whole tiles, interleaved as the sums are.", nameof(terms));
}
