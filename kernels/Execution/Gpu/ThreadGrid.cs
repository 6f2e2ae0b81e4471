using ILGPU;

namespace WannierGpu.Kernels;

/// <summary>
/// The threads of one launch, one for each item of each matrix. Consecutive threads take the lanes of a tile, then the next column,
/// which is the order of the elements in memory.
/// </summary>
internal readonly record struct ThreadGrid(long Threads, int Count, int Interleave, int Rows, int Columns)
{
    /// <summary>
    /// Four warps fit a multiprocessor whatever registers a kernel takes, and spread a small launch over more multiprocessors than the
    /// driver's own choice of up to 32 would.
    /// </summary>
    public const int GroupSize = 128;

    /// <summary>Far more than any device runs at once. Beyond it a thread takes several items, so that no 32-bit index overflows.</summary>
    private const long MostLaunched = 1 << 30;

    public static ThreadGrid For(Layout layout, Extent extent) =>
        new((long)layout.Tiles * layout.Interleave * extent.Items, layout.Count, layout.Interleave, extent.Rows, extent.Columns);

    /// <summary>The number of groups to launch; at least one, as drivers refuse none.</summary>
    public int Groups(int groupSize) => (int)((Math.Clamp(Threads, 1, MostLaunched) - 1) / groupSize + 1);

    /// <summary>The entry point that ILGPU compiles for each kernel.</summary>
    /// <remarks>
    /// It reads the thread's index itself. ILGPU takes an index that comes as a parameter to be the same in all threads, and marks the
    /// branches that depend on it <c>bra.uni</c>, whose effect is undefined in PTX when a warp diverges.
    /// </remarks>
    public static void Enter<TKernel>(ArrayView<double> arena, ThreadGrid grid, TKernel kernel)
        where TKernel : unmanaged, IKernel
    {
        for (long thread = Grid.IdxX * Group.DimX + Group.IdxX; thread < grid.Threads; thread += Grid.DimX * Group.DimX)
        {
            var work = grid.WorkOf(thread, new DeviceMemory(arena));
            if (work.Tile * grid.Interleave + work.Lane < grid.Count)
                kernel.Run(work);
        }
    }

    public Work<ThreadLane, TMemory> WorkOf<TMemory>(long thread, TMemory memory)
        where TMemory : struct, IMemory<ThreadLane>
    {
        var item = thread / Interleave;
        var line = item / Columns;
        var tile = line / Rows;
        int row = (int)(line - tile * Rows), column = (int)(item - line * Columns);
        return new Work<ThreadLane, TMemory>
        {
            Memory = memory,
            Tile = tile,
            ScratchTile = tile,
            Lane = (int)(thread - item * Interleave),
            Interleave = Interleave,
            FirstRow = row,
            EndRow = row + 1,
            FirstColumn = column,
            EndColumn = column + 1,
        };
    }
}
