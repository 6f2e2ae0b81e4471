using ILGPU;
using ILGPU.Runtime;

namespace WannierGpu.Kernels;

/// <summary>
/// All of an executor's batches, in one device buffer. An operand is then a plain offset, whichever device it is on, and temporaries
/// cost no call to the driver. When the buffer grows its contents are copied, and offsets stay valid.
/// </summary>
internal sealed class Arena(Accelerator accelerator, long capacity) : IDisposable
{
    /// <summary>One warp's access to doubles.</summary>
    private const long Alignment = 256;

    private const long Smallest = 1 << 20;

    private readonly SortedList<long, long> _endByStart = [];
    private MemoryBuffer1D<double, Stride1D.Dense> _buffer = accelerator.Allocate1D<double>(1);

    public ArrayView<double> View => _buffer.View;

    /// <summary>The start of the first gap that is large enough.</summary>
    public long Allocate(long bytes)
    {
        // An empty batch still needs an address of its own to be freed by.
        bytes = Math.Max(bytes, 1);
        long start = 0;
        foreach (var (taken, end) in _endByStart)
        {
            if (taken - start >= bytes)
                break;
            start = (end + Alignment - 1) / Alignment * Alignment;
        }

        if (start + bytes > _buffer.LengthInBytes)
            Grow(Math.Max(start + bytes, Math.Min(Math.Max(2 * _buffer.LengthInBytes, Smallest), capacity - _buffer.LengthInBytes)));
        _endByStart.Add(start, start + bytes);
        return start;
    }

    public void Free(long address) => _endByStart.Remove(address);

    public void Grow(long bytes)
    {
        if (bytes <= _buffer.LengthInBytes)
            return;

        // The old buffer lives until it has been copied, unless nothing in it is in use.
        var kept = _endByStart.Count == 0 ? 0 : _buffer.LengthInBytes;
        if (bytes + kept > capacity)
            throw new InsufficientMemoryException($"{bytes + kept} bytes are needed on {accelerator.Name}, which has {capacity}.");

        try
        {
            if (kept == 0)
                Replace(accelerator.Allocate1D<double>(1));
            var larger = accelerator.Allocate1D<double>((bytes - 1) / sizeof(double) + 1);
            if (kept > 0)
                _buffer.View.CopyTo(larger.View.SubView(0, _buffer.Length));
            Replace(larger);
        }
        catch (AcceleratorException fault)
        {
            throw DeviceFaults.Explain(fault, accelerator.Name, $"allocating {bytes} bytes");
        }
    }

    public void Dispose() => _buffer.Dispose();

    private void Replace(MemoryBuffer1D<double, Stride1D.Dense> next)
    {
        accelerator.Synchronize();
        _buffer.Dispose();
        _buffer = next;
    }
}
