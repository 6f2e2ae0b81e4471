using System.Numerics;
using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;

namespace WannierGpu.Kernels;

/// <summary>Runs kernels through ILGPU: on CUDA, on OpenCL or on its CPU accelerator. Each is compiled when it is first launched.</summary>
internal sealed class IlgpuExecutor : Executor
{
    private const int Warp = 32;

    private readonly Context _context;
    private readonly Accelerator _accelerator;
    private readonly Arena _arena;
    private readonly Dictionary<Type, Delegate> _compiled = [];

    /// <summary>Takes over the context and the accelerator.</summary>
    public IlgpuExecutor(Context context, Accelerator accelerator, long capacity, bool sharesHostMemory)
    {
        (_context, _accelerator, Capacity, SharesHostMemory) = (context, accelerator, capacity, sharesHostMemory);
        _arena = new Arena(accelerator, capacity);
    }

    public override long Capacity { get; }

    public override bool SharesHostMemory { get; }

    public override int LaneWidth => 1;

    public override long TransferBytes => 16 << 20;

    public string Name => _accelerator.Name;

    public long Launches { get; private set; }

    /// <summary>The bytes copied to and from the host so far.</summary>
    public long TransferredBytes { get; private set; }

    /// <summary>A warp takes one element of up to 32 matrices, and with fewer matrices the following elements too.</summary>
    public static Layout WarpLayout(int count) => new(count, (int)Math.Min(Warp, BitOperations.RoundUpToPowerOf2((uint)count)));

    public override Layout LayoutFor(int count, int size) => WarpLayout(count);

    public override void Reserve(long bytes) => _arena.Grow(bytes);

    public override long Allocate(long bytes) => _arena.Allocate(bytes);

    public override void Free(long address) => _arena.Free(address);

    public override void Write(long address, ReadOnlySpan<double> values) =>
        Transfer(address, values.Length).CopyFromCPU(ref MemoryMarshal.GetReference(values), values.Length);

    public override void Read(long address, Span<double> values) =>
        Transfer(address, values.Length).CopyToCPU(ref MemoryMarshal.GetReference(values), values.Length);

    public override int TilesInFlight(Layout layout) => layout.Tiles;

    public override void Execute(Chain chain)
    {
        foreach (var step in chain.Steps)
            step.Launch(this, chain.Layout);
    }

    public void Launch<TKernel>(TKernel kernel, Layout layout)
        where TKernel : unmanaged, IKernel
    {
        if (!_compiled.TryGetValue(typeof(TKernel), out var compiled))
        {
            compiled = _accelerator.LoadAutoGroupedStreamKernel<Index1D, ArrayView<double>, ThreadGrid, TKernel>(ThreadGrid.Enter);
            _compiled.Add(typeof(TKernel), compiled);
        }

        var grid = ThreadGrid.For(layout, kernel.Extent);
        ((Action<Index1D, ArrayView<double>, ThreadGrid, TKernel>)compiled)((int)grid.Launched, _arena.View, grid, kernel);
        Launches++;
    }

    public override void Dispose()
    {
        if (_accelerator.IsDisposed)
            return;
        _accelerator.Synchronize();
        _arena.Dispose();
        _accelerator.Dispose();
        _context.Dispose();
    }

    private ArrayView<double> Transfer(long address, int doubles)
    {
        TransferredBytes += (long)doubles * sizeof(double);
        return _arena.View.SubView(address / sizeof(double), doubles);
    }
}
