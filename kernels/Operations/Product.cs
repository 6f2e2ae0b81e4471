namespace WannierGpu.Kernels;

/// <summary>
/// C = α op(A) B + β D, with op(A) = A or A†; op(A) is m×l, B is l×n, and C and D are m×n. C may be D, but not A or B.
/// An item is a 2×2 block of C, summed in registers. At an odd edge the block repeats its last row or column.
/// </summary>
internal readonly struct Product<TForm>(Matrices a, Matrices b, Matrices c, Matrices d, double alpha, double beta, long span) : IKernel
    where TForm : struct, IProductForm
{
    public Extent Extent =>
        new((c.Rows + 1) / 2, (int)((c.Columns - 1) / (2 * span) + 1), 32 * span * a.Columns, TForm.AlongRows ? (int)span : 0);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> left = Open(work, a), right = Open(work, b), result = Open(work, c);
        long width = TForm.AlongRows ? T.Width : 1, across = a.ColumnStride, down = b.RowStride, length = a.Columns * down;
        for (long column = work.FirstColumn; column < work.EndColumn; column++)
        {
            // Lanes along a row cannot stop short, so the last ones move back and redo a few columns.
            var j1 = Math.Min((2 * column + 1) * width, c.Columns - width);
            var j0 = Math.Min(2 * column * width, j1);
            long firstRight = right.At(0, j0), nextColumn = (j1 - j0) * b.ColumnStride;
            for (long i0 = 2 * work.FirstRow; i0 < 2 * work.EndRow; i0 += 2)
            {
                var i1 = Math.Min(i0 + 1, c.Rows - 1);
                var nextRow = (i1 - i0) * a.RowStride;
                ComplexLane<T> s00 = ComplexLane<T>.Zero, s01 = s00, s10 = s00, s11 = s00;
                for (long p = left.At(i0, 0), q = firstRight, end = q + length; q < end; p += across, q += down)
                {
                    ComplexLane<T> b0 = right.Load(q), b1 = right.Load(q + nextColumn);
                    var a0 = TForm.AlongRows ? left.Broadcast(p) : left.Load(p);
                    s00 = Accumulate(s00, a0, b0);
                    s01 = Accumulate(s01, a0, b1);
                    var a1 = TForm.AlongRows ? left.Broadcast(p + nextRow) : left.Load(p + nextRow);
                    s10 = Accumulate(s10, a1, b0);
                    s11 = Accumulate(s11, a1, b1);
                }

                if (alpha != 1)
                {
                    T scale = alpha;
                    s00 = scale * s00;
                    s01 = scale * s01;
                    s10 = scale * s10;
                    s11 = scale * s11;
                }

                if (beta != 0)
                {
                    var addend = Open(work, d);
                    s00 = s00.PlusScaled(beta, addend[i0, j0]);
                    s01 = s01.PlusScaled(beta, addend[i0, j1]);
                    s10 = s10.PlusScaled(beta, addend[i1, j0]);
                    s11 = s11.PlusScaled(beta, addend[i1, j1]);
                }

                if (!TForm.AlongRows)
                {
                    PrefetchNextTile(left, a, i0, j0);
                    PrefetchNextTile(right, b, i0, j0);
                    PrefetchNextTile(result, c, i0, j0);
                }

                long at = result.At(i0, j0), below = (i1 - i0) * c.RowStride, beside = (j1 - j0) * c.ColumnStride;
                result.Store(at, s00);
                result.Store(at + beside, s01);
                result.Store(at + below, s10);
                result.Store(at + below + beside, s11);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Tile<T, TMemory> Open<T, TMemory>(in Work<T, TMemory> work, in Matrices operand)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T> => TForm.AlongRows ? work.OpenAlongRows(operand) : work.Open(operand);

    /// <summary>Small products otherwise wait for memory as long as they compute. Scratch has no next tile.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void PrefetchNextTile<T, TMemory>(in Tile<T, TMemory> tile, in Matrices operand, long row, long column)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        if (operand.TileStride == 0)
            return;

        var at = tile.At(row, column) + operand.TileStride;
        tile.Prefetch(at);
        tile.Prefetch(at + operand.ColumnStride);
        tile.Prefetch(at + operand.RowStride);
        tile.Prefetch(at + operand.RowStride + operand.ColumnStride);
    }

    [MethodImpl(AggressiveInlining)]
    private static ComplexLane<T> Accumulate<T>(ComplexLane<T> sum, ComplexLane<T> x, ComplexLane<T> y)
        where T : unmanaged, ILane<T> => TForm.Conjugates ? sum.PlusConjugate(x, y) : sum.Plus(x, y);
}

/// <summary>The choices that a product's inner loop is compiled for.</summary>
internal interface IProductForm
{
    static abstract bool Conjugates { get; }

    /// <summary>Whether the lanes hold neighbouring columns of one large matrix, and not one element of several matrices.</summary>
    static abstract bool AlongRows { get; }
}

internal static class Product
{
    /// <summary>C = α A B.</summary>
    public static Chain Multiply(this Chain chain, Matrices a, Matrices b, Matrices c, double alpha = 1) =>
        Add<Plain, WidePlain>(chain, a, b, c, c, alpha, 0);

    /// <summary>C = α A B + β D.</summary>
    public static Chain MultiplyAdd(this Chain chain, Matrices a, Matrices b, Matrices c, double alpha, double beta, Matrices d) =>
        Add<Plain, WidePlain>(chain, a, b, c, d, alpha, beta);

    /// <summary>C = α A† B + β C.</summary>
    public static Chain MultiplyAdjoint(this Chain chain, Matrices a, Matrices b, Matrices c, double alpha = 1, double beta = 0) =>
        Add<Adjoint, WideAdjoint>(chain, a.Transposed, b, c, c, alpha, beta);

    private static Chain Add<TForm, TWide>(Chain chain, Matrices a, Matrices b, Matrices c, Matrices d, double alpha, double beta)
        where TForm : unmanaged, IProductForm
        where TWide : unmanaged, IProductForm
    {
        Chain.RequireShape(a, c.Rows, b.Rows);
        Chain.RequireShape(b, b.Rows, c.Columns);
        Chain.RequireShape(d, c.Rows, c.Columns);

        if (chain.Executor.HasCrews && Math.Min(c.Rows, c.Columns) >= TiledProductKernel.Smallest)
        {
            var tiled = new TiledProductKernel(a, b, c, d, alpha, beta, TForm.Conjugates ? -1 : 1);
            return chain.AddShared(tiled, tiled.Crew, a, b, c, d);
        }

        var width = chain.Executor.LaneWidth;
        var contiguous = b.ColumnStride == sizeof(double) && c.ColumnStride == sizeof(double) && d.ColumnStride == sizeof(double);
        if (width == 1 || !contiguous || c.Columns < width)
            return chain.Add(new Product<TForm>(a, b, c, d, alpha, beta, 1), a, b, c, d);

        // Items that redo columns overlap, so they cannot update C in place.
        if (beta != 0 && d.Address == c.Address && c.Columns % width != 0)
        {
            d = chain.Scratch(c.Rows, c.Columns);
            chain.Copy(c, d);
        }

        return chain.Add(new Product<TWide>(a, b, c, d, alpha, beta, width), a, b, c, d);
    }

    internal readonly struct Plain : IProductForm
    {
        public static bool Conjugates => false;

        public static bool AlongRows => false;
    }

    internal readonly struct Adjoint : IProductForm
    {
        public static bool Conjugates => true;

        public static bool AlongRows => false;
    }

    internal readonly struct WidePlain : IProductForm
    {
        public static bool Conjugates => false;

        public static bool AlongRows => true;
    }

    internal readonly struct WideAdjoint : IProductForm
    {
        public static bool Conjugates => true;

        public static bool AlongRows => true;
    }
}
