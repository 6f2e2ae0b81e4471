using System.Runtime.InteropServices;

namespace WannierGpu.Kernels;

/// <summary>Native memory for batches, placed for the processor's caches and address translation.</summary>
internal static unsafe partial class HostPages
{
    public const int CacheLine = 64;
    private const long HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    /// <summary>
    /// Large blocks would all start at the same place in a page, and so compete for the same cache sets, element for element. Each is moved
    /// on by a different multiple of this odd number of cache lines.
    /// </summary>
    private const int Stagger = 9 * CacheLine;

    private const int Positions = 64;

    /// <summary>
    /// A block that starts a cache line, with another line on each side that a gather may read and discard.
    /// <paramref name="serial"/> should differ between blocks that are used together.
    /// </summary>
    public static long Allocate(long bytes, int serial)
    {
        var offset = Offset(bytes, serial);
        var start = (long)NativeMemory.Alloc((nuint)(bytes + offset + 2 * CacheLine));
        var address = (start + offset + CacheLine - 1) / CacheLine * CacheLine;
        ((long*)address)[-1] = start;
        PreferHuge(address, bytes);
        return address;
    }

    /// <summary>The room to leave before a block.</summary>
    public static long Offset(long bytes, int serial) => CacheLine + (bytes < Positions * Stagger ? 0 : serial % Positions * Stagger);

    /// <summary>Huge pages spare most page faults and misses in address translation. It is only advice, so it may go unheeded.</summary>
    public static void PreferHuge(long address, long bytes)
    {
        var firstPage = (address + HugePage - 1) / HugePage * HugePage;
        if (OperatingSystem.IsLinux() && address + bytes - firstPage >= HugePage)
            _ = Advise((nint)firstPage, (nuint)((address + bytes - firstPage) / HugePage * HugePage), AdviseHugePages);
    }

    public static void Free(long address) => NativeMemory.Free((void*)((long*)address)[-1]);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
