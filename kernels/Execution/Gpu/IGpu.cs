namespace WannierGpu.Kernels;

/// <summary>
/// What a <see cref="GpuExecutor"/> needs of a device: one buffer, copies and launches, all in one queue. Faults are ILGPU's exceptions.
/// </summary>
internal unsafe interface IGpu : IDisposable
{
    string Name { get; }

    /// <summary>The largest buffer that it can have now, in bytes.</summary>
    long Memory { get; }

    /// <summary>Replaces the buffer by a larger one, which begins with the first <paramref name="kept"/> bytes of the old.</summary>
    void Resize(long bytes, long kept);

    /// <summary>Copies and waits, so a fault in an earlier kernel shows here.</summary>
    void Copy(long address, double* host, int doubles, bool toDevice);

    void Launch<TKernel>(TKernel kernel, Layout layout)
        where TKernel : unmanaged, IKernel;

    void Finish();
}
