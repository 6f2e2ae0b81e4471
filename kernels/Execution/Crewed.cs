namespace WannierGpu.Kernels;

/// <summary>
/// A kernel of which several GPU threads share each item. It is a type of its own so that the plain kernel is compiled with no barriers:
/// PoCL miscompiles one that has any where its threads diverge, even if none is reached.
/// </summary>
internal readonly struct Crewed<TKernel>(TKernel kernel, long crew) : IKernel
    where TKernel : unmanaged, IKernel
{
    public Extent Extent => kernel.Extent with { Crew = (int)crew };

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        if (TMemory.HasCrews)
            kernel.Run(work with { IsShared = 1 });
    }
}
