namespace WannierGpu.Kernels;

/// <summary>Runs a kernel on a <see cref="ThreadGrid"/>, after all that was launched before it.</summary>
internal interface ILauncher
{
    void Launch<TKernel>(TKernel kernel, Layout layout)
        where TKernel : unmanaged, IKernel;
}
