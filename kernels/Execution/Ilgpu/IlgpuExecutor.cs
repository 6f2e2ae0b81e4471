using System.Diagnostics;
using System.Numerics;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace WannierGpu.Kernels;

/// <summary>Runs kernels through ILGPU: on CUDA, on OpenCL or on its CPU accelerator. Each is compiled when it is first launched.</summary>
internal sealed unsafe class IlgpuExecutor : Executor, ILauncher
{
    private const int Warp = 32;

    private readonly Context _context;
    private readonly Accelerator _accelerator;
    private readonly Arena _arena;
    private readonly Dictionary<Type, object> _compiled = [];

    /// <summary>Takes over the context and the accelerator.</summary>
    public IlgpuExecutor(Context context, Accelerator accelerator, long capacity, bool sharesHostMemory)
    {
        (_context, _accelerator, Capacity, SharesHostMemory) = (context, accelerator, capacity, sharesHostMemory);
        _arena = new Arena(accelerator, capacity);
    }

    public override long Capacity { get; }

    public override bool SharesHostMemory { get; }

    public override int LaneWidth => 1;

    public override int Concurrency => SharesHostMemory ? 8 : 512;

    public override long TransferBytes => 16 << 20;

    public string Name => _accelerator.Name;

    public long Launches { get; private set; }

    /// <summary>The bytes copied to and from the host so far.</summary>
    public long TransferredBytes { get; private set; }

    /// <summary>A warp takes one element of up to 32 matrices, and with fewer matrices the following elements too.</summary>
    public static Layout WarpLayout(int count) => new(count, (int)Math.Min(Warp, BitOperations.RoundUpToPowerOf2((uint)count)));

    public override Layout LayoutFor(int count, int size) => WarpLayout(count);

    public override void Finish() => _accelerator.Synchronize();

    public override void Reserve(long bytes) => _arena.Grow(bytes);

    public override long Allocate(long bytes) => _arena.Allocate(bytes);

    public override void Free(long address) => _arena.Free(address);

    // ILGPU hands the driver the address of what it is given without pinning it.
    public override void Write(long address, ReadOnlySpan<double> values)
    {
        fixed (double* host = values)
            Transfer(address, host, values.Length, toDevice: true);
    }

    public override void Read(long address, Span<double> values)
    {
        fixed (double* host = values)
            Transfer(address, host, values.Length, toDevice: false);
    }

    public override int ScratchTiles(Layout layout) => layout.Tiles;

    public override void Execute(Chain chain)
    {
        foreach (var step in chain.Steps)
            step.Launch(this, chain.Layout);
    }

    public void Launch<TKernel>(TKernel kernel, Layout layout)
        where TKernel : unmanaged, IKernel
    {
        try
        {
            if (!_compiled.TryGetValue(typeof(TKernel), out var compiled))
                _compiled.Add(typeof(TKernel), compiled = Compile<TKernel>());

            // The emulator's threads meet after each group, so there one group strides through all the items.
            var (launcher, groupSize) = (Compiled<TKernel>)compiled;
            var grid = ThreadGrid.For(layout, kernel.Extent);
            var groups = _accelerator is CPUAccelerator ? 1 : grid.Groups(groupSize);
            launcher(_accelerator.DefaultStream, new KernelConfig(groups, groupSize), _arena.View, grid, kernel);
            Launches++;
        }
        catch (Exception fault) when (DeviceFaults.IsFault(fault))
        {
            throw DeviceFaults.Explain(fault, Name, $"launching {typeof(TKernel).Name}");
        }
    }

    public override void Dispose()
    {
        if (_context.IsDisposed)
            return;
        try
        {
            _accelerator.Synchronize();
            _arena.Dispose();
            _accelerator.Dispose();
        }
        catch (AcceleratorException)
        {
            // After a fault the driver refuses every call, and that must not hide the exception which reported it.
        }

        _context.Dispose();
    }

    private Compiled<TKernel> Compile<TKernel>()
        where TKernel : unmanaged, IKernel
    {
        // ILGPU hands the log of the driver's compiler to the trace, and to nothing else.
        using var log = new StringWriter();
        using var listener = new TextWriterTraceListener(log);
        Trace.Listeners.Add(listener);
        try
        {
            var launcher = _accelerator.LoadKernel<ArrayView<double>, ThreadGrid, TKernel>(ThreadGrid.Enter);
            var largest = Math.Min(ThreadGrid.GroupSize, _accelerator.MaxNumThreadsPerGroup);
            return new(launcher, _accelerator.EstimateGroupSize(launcher.GetKernel(), 0, largest, out _));
        }
        catch (Exception fault) when (DeviceFaults.IsFault(fault))
        {
            throw DeviceFaults.Explain(fault, Name, $"compiling {typeof(TKernel).Name}", log.ToString().ReplaceLineEndings(" ").Trim());
        }
        finally
        {
            Trace.Listeners.Remove(listener);
        }
    }

    /// <summary>Copies on the kernels' stream and waits, so a fault in an earlier kernel shows here.</summary>
    private void Transfer(long address, double* host, int doubles, bool toDevice)
    {
        try
        {
            var view = _arena.View.SubView(address / sizeof(double), doubles);
            if (toDevice)
                view.CopyFromCPU(ref *host, doubles);
            else
                view.CopyToCPU(ref *host, doubles);
            TransferredBytes += (long)doubles * sizeof(double);
        }
        catch (AcceleratorException fault)
        {
            throw DeviceFaults.Explain(fault, Name, "computing or copying");
        }
    }

    private sealed record Compiled<TKernel>(
        Action<AcceleratorStream, KernelConfig, ArrayView<double>, ThreadGrid, TKernel> Launcher, int GroupSize);
}
