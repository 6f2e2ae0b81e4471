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

    /// <summary>The index in the batch of each lane's matrix.</summary>
    public readonly T Index { [MethodImpl(AggressiveInlining)] get => IndexIn(Tile); }

    [MethodImpl(AggressiveInlining)]
    public readonly T IndexIn(long tile) => T.Ramp() + (tile * Interleave + Lane);

    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> Open(in Matrices operand) =>
        Over(operand, Tile * operand.TileStride + ScratchTile * operand.ScratchStride + Lane * sizeof(double));

    /// <summary>The same lanes of another tile.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> Open(in Matrices operand, long tile) => Over(operand, tile * operand.TileStride + Lane * sizeof(double));

    /// <summary>A batch of one matrix, to be read with <see cref="Tile{T, TMemory}.Shared"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Tile<T, TMemory> OpenTable(in Matrices table) => Over(table, 0);

    /// <summary>In each lane, the complex number at that lane's address plus <paramref name="offset"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly ComplexLane<T> Gather(in LaneAddresses addresses, long offset, long imaginary) =>
        new(Memory.Gather(addresses, offset), Memory.Gather(addresses, offset + imaginary));

    [MethodImpl(AggressiveInlining)]
    private readonly Tile<T, TMemory> Over(in Matrices operand, long offset) =>
        new(Memory, operand.Address + offset, operand.RowStride, operand.ColumnStride, operand.Imaginary);
}
