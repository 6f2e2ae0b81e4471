using ILGPU;

namespace WannierGpu.Kernels;

/// <summary>
/// The threads of one launch, one for each item of each matrix. Consecutive threads take the lanes of a tile, then the next column,
/// which is the order of the elements in memory.
/// </summary>
internal readonly record struct ThreadGrid(long Threads, long Launched, int Count, int Interleave, int Rows, int Columns)
{
    /// <summary>Far more than any device runs at once. Beyond it a thread takes several items, so that no 32-bit index overflows.</summary>
    private const long MostLaunched = 1 << 30;

    public static ThreadGrid For(Layout layout, Extent extent)
    {
        var threads = (long)layout.Tiles * layout.Interleave * extent.Items;
        return new ThreadGrid(threads, Math.Min(threads, MostLaunched), layout.Count, layout.Interleave, extent.Rows, extent.Columns);
    }

    /// <summary>The entry point that ILGPU compiles for each kernel.</summary>
    public static void Enter<TKernel>(Index1D index, ArrayView<double> arena, ThreadGrid grid, TKernel kernel)
        where TKernel : unmanaged, IKernel
    {
        for (long thread = index.X; thread < grid.Threads; thread += grid.Launched)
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
