using System.Runtime.InteropServices;

namespace WannierGpu.Kernels;

internal enum IlgpuBackend
{
    Cuda,
    OpenCL,
    Emulator,
}

/// <summary>The drivers' native libraries. Nothing here loads ILGPU, which would double the time of a small run.</summary>
internal static class GpuDrivers
{
    /// <summary>Whether a backend has a driver. It may still have no device.</summary>
    public static bool IsInstalled(IlgpuBackend backend) => Load(backend) != 0;

    /// <summary>
    /// The library's handle, or 0. On Linux the names carry a version, as only development packages install the bare ones.
    /// </summary>
    public static nint Load(IlgpuBackend backend) => backend switch
    {
        IlgpuBackend.Cuda => OperatingSystem.IsWindows() ? First("nvcuda.dll") : First("libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1"),
        IlgpuBackend.OpenCL => OperatingSystem.IsWindows() ? First("OpenCL.dll") : First("libOpenCL.so.1", "libOpenCL.so"),
        _ => 0,
    };

    private static nint First(params string[] names)
    {
        foreach (var name in names)
        {
            if (NativeLibrary.TryLoad(name, out var library))
                return library;
        }

        return 0;
    }
}
