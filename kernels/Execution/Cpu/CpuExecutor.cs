using System.Runtime.Intrinsics;

namespace WannierGpu.Kernels;

/// <summary>Runs kernels on SIMD lanes and threads. Which thread does an item never changes its result.</summary>
internal sealed unsafe class CpuExecutor(int threads, int laneWidth, long capacity = long.MaxValue) : Executor
{
    /// <summary>About 10 µs of work: less is not worth moving to another core's cache.</summary>
    private const long FlopsWorthAThread = 100_000;

    /// <summary>A block of one operand; a chain's operands then fit the first-level cache together.</summary>
    private const int BlockBytes = 8 << 10;

    /// <summary>Past this size, interleaved operands of a product no longer fit the second-level cache.</summary>
    private const int LargestInterleaved = 48;

    /// <summary>
    /// A thread's block of scratch is followed by unused ones. A core's prefetcher would otherwise run on into the next thread's.
    /// </summary>
    private const int ScratchSpacing = 4;

    private readonly Team _team = new();
    private HostHeap? _heap;

    /// <summary>The widest lanes that this processor runs at full speed.</summary>
    public static int WidestLanes => Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2;

    /// <summary>
    /// The widest lanes whose kernels the installed tool holds precompiled. Wider ones repay their compilation only on large problems.
    /// The native build has nothing left to compile.
    /// </summary>
    public static int QuickestToStart => RuntimeFeature.IsDynamicCodeSupported ? Math.Min(WidestLanes, 4) : WidestLanes;

    public override long Capacity => capacity;

    public override bool SharesHostMemory => true;

    public override int LaneWidth => laneWidth;

    public override int Concurrency => 4 * threads;

    public override long TransferBytes => 64 << 10;

    public override Layout LayoutFor(int count, int size)
    {
        var alongRows = size >= 2 * laneWidth && (size > LargestInterleaved || 2 * count <= laneWidth);
        var interleave = alongRows || count == 1 ? 1 : laneWidth;
        return new Layout(count, interleave, (int)Math.Clamp(BlockBytes / (16L * size * size * interleave), 1, 16));
    }

    public override int ScratchTiles(Layout layout) => IsSharedByTiles(layout) ? threads * ScratchSpacing * layout.Block : layout.Tiles;

    public override void Execute(Chain chain)
    {
        var layout = chain.Layout;
        if (IsSharedByTiles(layout))
        {
            RunByTiles(layout, chain.Steps);
            return;
        }

        foreach (var step in chain.Steps)
            RunByItems(layout, step);
    }

    public override long Allocate(long bytes)
    {
        var needed = bytes;
        foreach (var batch in Alive)
            needed += batch.Bytes;
        if (needed > capacity)
            throw new InsufficientMemoryException($"{needed} bytes are needed, and {capacity} may be used.");
        return _heap?.Allocate(bytes, Alive.Count) is > 0 and var address ? address : HostPages.Allocate(bytes, Alive.Count);
    }

    public override void Free(long address)
    {
        if (_heap?.Holds(address) == true)
            _heap.Free(address);
        else
            HostPages.Free(address);
    }

    public override void Reserve(long bytes) => _heap ??= new HostHeap(Math.Min(bytes, HostHeap.Largest));

    public override void Clear()
    {
        base.Clear();
        _heap?.Dispose();
        _heap = null;
    }

    public override void Write(long address, ReadOnlySpan<double> values) => values.CopyTo(new Span<double>((void*)address, values.Length));

    public override void Read(long address, Span<double> values) => new Span<double>((void*)address, values.Length).CopyTo(values);

    public override void ForEachPiece(int pieces, long flops, Action<int> copy)
    {
        // Threads that take turns within a page would wait on each other's page faults.
        var stretch = (pieces - 1) / (2 * threads) + 1;
        Share((pieces - 1) / stretch + 1, pieces * flops, (job, _) =>
        {
            for (var piece = job * stretch; piece < Math.Min((job + 1) * stretch, pieces); piece++)
                copy(piece);
        });
    }

    public override void Dispose() => Clear();

    /// <summary>Whether there are enough blocks of tiles to keep the threads evenly busy.</summary>
    private bool IsSharedByTiles(Layout layout) => threads == 1 || layout.Tiles >= 4L * threads * layout.Block;

    private void RunByTiles(Layout layout, List<Step> steps)
    {
        long flops = 0;
        foreach (var step in steps)
            flops += step.Extent.Items * step.Extent.Flops;

        // A thread takes many neighbouring blocks at a time, for the prefetcher's sake.
        var blocks = (layout.Tiles - 1) / layout.Block + 1;
        var stretch = Math.Max(1, blocks / (16 * threads)) * layout.Block;
        Share((layout.Tiles - 1) / stretch + 1, flops * layout.Count, (job, thread) =>
        {
            var end = (int)Math.Min((job + 1L) * stretch, layout.Tiles);
            for (var tile = job * stretch; tile < end; tile += layout.Block)
            {
                var share = new HostShare(
                    layout.Interleave, tile, Math.Min(tile + layout.Block, end), thread * ScratchSpacing * layout.Block);
                foreach (var step in steps)
                    step.RunOnHost(share);
            }
        });
    }

    private void RunByItems(Layout layout, Step step)
    {
        var flops = step.Extent.Items * step.Extent.Flops * layout.Count;
        var parts = (int)Math.Clamp(Math.Min(flops / FlopsWorthAThread, 4 * threads) / layout.Tiles, 1, step.Extent.Items);
        Share(layout.Tiles * parts, flops, (job, _) =>
            step.RunOnHost(new HostShare(layout.Interleave, job / parts, job / parts + 1, job / parts, job % parts, parts)));
    }

    /// <summary>Calls <paramref name="run"/>(job, thread) for each job, on as many threads as the work is worth.</summary>
    private void Share(int jobs, long flops, Action<int, int> run) =>
        _team.Share(jobs, (int)Math.Clamp(flops / FlopsWorthAThread, 1, Math.Min(threads, jobs)), run);
}
