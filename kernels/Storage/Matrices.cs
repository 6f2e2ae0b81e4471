namespace WannierGpu.Kernels;

/// <summary>
/// A view of a batch of complex matrices in an executor's memory: what a kernel takes as an operand. It owns nothing.
/// Addresses and strides are in bytes and 64 bits wide.
/// </summary>
internal readonly record struct Matrices
{
    public long Address { get; init; }

    public long TileStride { get; init; }

    /// <summary>Takes the place of <see cref="TileStride"/> in a chain's scratch, which has a tile for each tile in flight.</summary>
    public long ScratchStride { get; init; }

    public long RowStride { get; init; }

    public long ColumnStride { get; init; }

    /// <summary>From a real part to its imaginary part.</summary>
    public long Imaginary { get; init; }

    public int Rows { get; init; }

    public int Columns { get; init; }

    public int Count { get; init; }

    public int Interleave { get; init; }

    /// <summary>Whether SIMD lanes can lie along a row.</summary>
    public bool HasContiguousRows => ColumnStride == sizeof(double);

    /// <summary>The transpose, without conjugation.</summary>
    public Matrices Transposed => this with { Rows = Columns, Columns = Rows, RowStride = ColumnStride, ColumnStride = RowStride };

    /// <summary>The diagonal, as a row.</summary>
    public Matrices Diagonal => this with { Rows = 1, ColumnStride = RowStride + ColumnStride };

    /// <summary>A dense arrangement of new matrices, starting at address 0.</summary>
    public static Matrices Dense(Layout layout, int rows, int columns)
    {
        long lanes = layout.Interleave * sizeof(double);
        var row = 2 * lanes * columns;

        // Rows a multiple of 1 kB apart would put a whole column in the same few sets of a CPU cache.
        if (rows > 8 && row % 1024 == 0)
            row += Math.Max(64, 2 * lanes);

        var planar = layout.Interleave == 1;
        return new Matrices
        {
            TileStride = rows * row,
            RowStride = row,
            ColumnStride = planar ? lanes : 2 * lanes,
            Imaginary = planar ? columns * lanes : lanes,
            Rows = rows,
            Columns = columns,
            Count = layout.Count,
            Interleave = layout.Interleave,
        };
    }

    public Matrices Block(int row, int column, int rows, int columns)
    {
        if (row < 0 || column < 0 || row + rows > Rows || column + columns > Columns)
            throw new ArgumentOutOfRangeException(nameof(rows), "The block does not lie within the matrix.");
        return this with { Address = Address + row * RowStride + column * ColumnStride, Rows = rows, Columns = columns };
    }

    public Matrices Row(int row) => Block(row, 0, 1, Columns);

    public Matrices Column(int column) => Block(0, column, Rows, 1);

    /// <summary>A column, read as a matrix that lies in it row by row.</summary>
    public Matrices Folded(int columns) =>
        this with { Rows = Rows / columns, Columns = columns, RowStride = columns * RowStride, ColumnStride = RowStride };

    /// <summary>Some of the matrices, from the start of a tile.</summary>
    public Matrices Range(int first, int count)
    {
        if (first % Interleave != 0 || first + count > Count)
            throw new ArgumentOutOfRangeException(nameof(first), "The range must start a tile and lie within the batch.");
        return this with { Address = Address + first / Interleave * TileStride, Count = count };
    }

    /// <summary>The address of element (0, 0) of the matrix that each lane names.</summary>
    [MethodImpl(AggressiveInlining)]
    public T AddressOf<T>(T index)
        where T : unmanaged, ILane<T>
    {
        var tile = T.Floor(index * (1.0 / Interleave));
        var lane = T.SubtractProduct(index, tile, Interleave);
        return T.AddProduct(T.AddProduct(Address, lane, sizeof(double)), tile, TileStride);
    }
}
