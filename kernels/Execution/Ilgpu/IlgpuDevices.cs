using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace WannierGpu.Kernels;

internal enum IlgpuBackend
{
    Cuda,
    OpenCL,
    Emulator,
}

/// <summary>A device that ILGPU can run on. <paramref name="IsGpu"/> is false for the emulator and for OpenCL on a CPU.</summary>
internal sealed record IlgpuDevice(IlgpuBackend Backend, int Index, string Name, long Memory, bool IsGpu);

/// <summary>Finds and opens ILGPU's devices.</summary>
internal static class IlgpuDevices
{
    /// <summary>The share of a device's memory that is left to its driver and to the compiled kernels.</summary>
    private const double Headroom = 0.05;

    // ILGPU asks for libOpenCL.so and libcuda.so, which only development packages install.
    static IlgpuDevices() => NativeLibrary.SetDllImportResolver(typeof(Context).Assembly, (name, _, _) =>
    {
        var versioned = name.Contains("OpenCL", StringComparison.OrdinalIgnoreCase) ? "libOpenCL.so.1"
            : name is "cuda" or "libcuda.so" ? "libcuda.so.1"
            : null;
        return OperatingSystem.IsLinux() && versioned is not null && NativeLibrary.TryLoad(versioned, out var library) ? library : 0;
    });

    public static IReadOnlyList<IlgpuDevice> List(IlgpuBackend backend)
    {
        using var context = NewContext(backend);
        return [.. Usable(context, backend).Select((device, index) => new IlgpuDevice(backend, index, device.Name, device.MemorySize, IsGpu(device)))];
    }

    /// <summary>Opens one of the devices that <see cref="List"/> gives. One that is not a GPU takes at most <paramref name="hostMemory"/>.</summary>
    public static IlgpuExecutor Open(IlgpuBackend backend, int index, long hostMemory = long.MaxValue)
    {
        var context = NewContext(backend);
        try
        {
            var device = Usable(context, backend).ElementAt(index);

            // ILGPU refuses a device without a generic address space, which kernels that are wholly inlined never use.
            if (device is CLDevice { Capabilities: { GenericAddressSpace: false } capabilities })
                typeof(CLCapabilityContext).GetProperty(nameof(capabilities.GenericAddressSpace))!.SetValue(capabilities, true);

            var accelerator = device is CPUDevice emulator
                ? emulator.CreateCPUAccelerator(context, CPUAcceleratorMode.Parallel)
                : device.CreateAccelerator(context);
            var memory = (long)((1 - Headroom) * LargestBuffer(accelerator));
            return new IlgpuExecutor(context, accelerator, IsGpu(device) ? memory : Math.Min(memory, hostMemory), !IsGpu(device));
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    /// <summary>The compiler settings of every backend.</summary>
    public static Context.Builder Configure(Context.Builder builder) =>
        builder.EnableAlgorithms().Inlining(InliningMode.Aggressive).Optimize(OptimizationLevel.O2);

    private static Context NewContext(IlgpuBackend backend) => Context.Create(builder => _ = backend switch
    {
        IlgpuBackend.Cuda => Configure(builder).Cuda(),
        IlgpuBackend.OpenCL => Configure(builder).OpenCL(_ => true),

        // The emulator gives each thread of a group a thread of the system, so the smallest group is the fastest.
        _ => Configure(builder).CPU(new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, numMultiprocessors: 1)),
    });

    private static IEnumerable<Device> Usable(Context context, IlgpuBackend backend) => context.Devices.Where(device => backend switch
    {
        IlgpuBackend.Cuda => device is CudaDevice,
        IlgpuBackend.OpenCL => device is CLDevice { Capabilities.Float64: true },
        _ => device is CPUDevice,
    });

    private static bool IsGpu(Device device) => device is CudaDevice || (device is CLDevice opencl && !opencl.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU));

    private static long LargestBuffer(Accelerator accelerator) => accelerator switch
    {
        CudaAccelerator cuda => cuda.GetFreeMemory(),
        CLAccelerator opencl => CLAPI.CurrentAPI.GetDeviceInfo<long>(opencl.DeviceId, CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE),
        _ => accelerator.MemorySize,
    };
}
