namespace WannierGpu.Kernels;

/// <summary>A kernel's share of a launch: a tile of matrices (on a GPU, one lane of it) and a rectangle of items.</summary>
internal struct Work<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<T>
{
    public TMemory Memory;
    public long Tile;
    public long ScratchTile;
    public int Lane;
    public int Interleave;
    public int FirstRow, EndRow, FirstColumn, EndColumn;

    /// <summary>This thread's place in its group, and the logarithms of the group's lanes and of the threads that each lane has.</summary>
    public int Seat, LaneBits, CrewBits;

    /// <summary>1 in a <see cref="Crewed{TKernel}"/> kernel, and otherwise 0. Either way the compiler knows it.</summary>
    public int IsShared;

    public readonly bool HasCrew { [MethodImpl(AggressiveInlining)] get => TMemory.HasCrews && IsShared == 1; }

    /// <summary>The number of threads that do the same item of the same matrix. On the CPU it is the constant 1.</summary>
    public readonly int Crew { [MethodImpl(AggressiveInlining)] get => HasCrew ? 1 << CrewBits : 1; }

    /// <summary>This thread's number among them.</summary>
    public readonly int Rank { [MethodImpl(AggressiveInlining)] get => HasCrew ? Seat >> LaneBits : 0; }

    /// <summary>The index in the batch of each lane's matrix.</summary>
    public readonly T Index { [MethodImpl(AggressiveInlining)] get => IndexIn(Tile); }

    [MethodImpl(AggressiveInlining)]
    public readonly T IndexIn(long tile) => T.Ramp() + (tile * Interleave + Lane);

    /// <summary>Waits for the crew. Every lane must come here equally often, whatever its matrix holds.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Meet()
    {
        if (HasCrew)
            Memory.Barrier();
    }

    /// <summary>This work's matrices of an operand.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> Open(in Matrices operand) => Across(operand, Offset(operand));

    /// <summary>The same for a whole batch whose width is a constant, which on SIMD lanes makes every stride one too.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> OpenDense(in Matrices operand, int columns) => T.Width == 1 ? Open(operand)
        : new(Memory, operand.Address + Offset(operand), 16L * T.Width * columns, 16L * T.Width, 8L * T.Width);

    /// <summary>The same lanes of another tile.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> Open(in Matrices operand, long tile) => Across(operand, tile * operand.TileStride);

    /// <summary>Any matrix, and on SIMD lanes the rest of its tile. <paramref name="bits"/> is the logarithm of the interleave.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> OpenAt(in Matrices operand, long index, int bits) => T.Width > 1
        ? Over(operand, (index >> bits) * operand.TileStride, T.Width * sizeof(double))
        : Over(operand, (index >> bits) * operand.TileStride + (index & (operand.Interleave - 1)) * sizeof(double), operand.Imaginary);

    /// <summary>This work's one matrix, for a kernel that takes its lanes along the rows.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> OpenAlongRows(in Matrices operand) => Over(operand, Offset(operand), operand.Imaginary);

    /// <summary>A batch of one matrix, to be read with <see cref="Tile{T, TMemory}.Shared"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> OpenTable(in Matrices table) => Over(table, 0, table.Imaginary);

    /// <summary>In each lane, the complex number at that lane's address plus <paramref name="offset"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly ComplexLane<T> Gather(in LaneAddresses<T> addresses, long offset, long imaginary) =>
        new(Memory.Gather(addresses, offset), Memory.Gather(addresses, offset + imaginary));

    [MethodImpl(AggressiveInlining)]
    private readonly long Offset(in Matrices operand) => Tile * operand.TileStride + ScratchTile * operand.ScratchStride;

    /// <summary>
    /// With SIMD lanes across matrices, the imaginary parts are the next register along. Knowing that frees a register for each operand.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly Tile<T, TMemory> Across(in Matrices operand, long offset) =>
        Over(operand, T.Width > 1 ? offset : offset + Lane * sizeof(double), T.Width > 1 ? T.Width * sizeof(double) : operand.Imaginary);

    [MethodImpl(AggressiveInlining)]
    private readonly Tile<T, TMemory> Over(in Matrices operand, long offset, long imaginary) =>
        new(Memory, operand.Address + offset, operand.RowStride, operand.ColumnStride, imaginary);
}
