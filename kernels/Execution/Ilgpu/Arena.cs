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
    private MemoryBuffer1D<double, Stride1D.Dense> _buffer = accelerator.Allocate1D<double>(Smallest / sizeof(double));

    public ArrayView<double> View => _buffer.View;

    /// <summary>The start of the first gap that is large enough.</summary>
    public long Allocate(long bytes)
    {
        long start = 0;
        foreach (var (taken, end) in _endByStart)
        {
            if (taken - start >= bytes)
                break;
            start = (end + Alignment - 1) / Alignment * Alignment;
        }

        if (start + bytes > _buffer.LengthInBytes)
            Grow(Math.Max(start + bytes, Math.Min(2 * _buffer.LengthInBytes, capacity - _buffer.LengthInBytes)));
        _endByStart.Add(start, start + bytes);
        return start;
    }

    public void Free(long address) => _endByStart.Remove(address);

    public void Grow(long bytes)
    {
        if (bytes <= _buffer.LengthInBytes)
            return;

        // The old buffer lives until it has been copied, unless nothing in it is in use.
        accelerator.Synchronize();
        var kept = _endByStart.Count == 0 ? 0 : _buffer.LengthInBytes;
        if (bytes + kept > capacity)
            throw new InsufficientMemoryException($"{bytes + kept} bytes are needed on {accelerator.Name}, which has {capacity}.");

        using var old = _buffer;
        if (kept == 0)
            old.Dispose();
        _buffer = accelerator.Allocate1D<double>((bytes - 1) / sizeof(double) + 1);
        if (kept > 0)
            old.View.CopyTo(_buffer.View.SubView(0, old.Length));
        accelerator.Synchronize();
    }

    public void Dispose() => _buffer.Dispose();
}
