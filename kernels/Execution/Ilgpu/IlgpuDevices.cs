using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace WannierGpu.Kernels;

/// <summary>A device that ILGPU can run on. <paramref name="IsGpu"/> is false for the emulator and for OpenCL on a CPU.</summary>
internal sealed record IlgpuDevice(IlgpuBackend Backend, int Index, string Name, long Memory, bool IsGpu);

/// <summary>Finds and opens ILGPU's devices.</summary>
internal static class IlgpuDevices
{
    /// <summary>The share of a device's memory that is left to its driver and to the compiled kernels.</summary>
    private const double Headroom = 0.05;

    static IlgpuDevices()
    {
        try
        {
            NativeLibrary.SetDllImportResolver(typeof(Context).Assembly, (name, _, _) => name switch
            {
                "cuda" => GpuDrivers.Load(IlgpuBackend.Cuda),
                "OpenCL" => GpuDrivers.Load(IlgpuBackend.OpenCL),
                _ => 0,
            });
        }
        catch (InvalidOperationException)
        {
            // An assembly has one resolver, and the program that hosts this library has set its own.
        }
    }

    /// <summary>The devices that have double precision, GPUs first. There are none if the driver is missing or broken.</summary>
    public static IReadOnlyList<IlgpuDevice> List(IlgpuBackend backend) =>
        [.. Usable(backend).Select((device, index) => new IlgpuDevice(backend, index, device.Name, device.MemorySize, IsGpu(device)))];

    /// <summary>
    /// Opens one of the devices that <see cref="List"/> gives. One that is not a GPU takes at most <paramref name="hostMemory"/>.
    /// </summary>
    /// <exception cref="DeviceFaultException">The driver refused.</exception>
    public static IlgpuExecutor Open(IlgpuBackend backend, int index, long hostMemory = long.MaxValue)
    {
        var device = Usable(backend).ElementAt(index);
        var context = NewContext();
        Accelerator? accelerator = null;
        try
        {
            // ILGPU refuses a device without a generic address space, which kernels that are wholly inlined never use.
            if (device is CLDevice { Capabilities: { GenericAddressSpace: false } capabilities })
                typeof(CLCapabilityContext).GetProperty(nameof(capabilities.GenericAddressSpace))!.SetValue(capabilities, true);

            accelerator = device is CPUDevice emulator
                ? emulator.CreateCPUAccelerator(context, CPUAcceleratorMode.Parallel)
                : device.CreateAccelerator(context);
            var memory = (long)((1 - Headroom) * LargestBuffer(accelerator));
            return new IlgpuExecutor(context, accelerator, IsGpu(device) ? memory : Math.Min(memory, hostMemory), !IsGpu(device));
        }
        catch (Exception fault) when (DeviceFaults.IsFault(fault))
        {
            accelerator?.Dispose();
            context.Dispose();
            throw DeviceFaults.Explain(fault, device.Name, "starting");
        }
    }

    /// <summary>A compiler with the settings of every backend.</summary>
    public static Context NewContext() =>
        Context.Create(builder => builder.EnableAlgorithms().Inlining(InliningMode.Aggressive).Optimize(OptimizationLevel.O2));

    // Not through the context's builder: under WSL, each call of its Cuda() sets a resolver, and throws if there is one already.
    private static IEnumerable<Device> Usable(IlgpuBackend backend) => backend switch
    {
        IlgpuBackend.Cuda => CudaDevice.GetDevices(device => device.InstructionSet.HasValue),
        IlgpuBackend.OpenCL => CLDevice.GetDevices(device => device.Capabilities.Float64).OrderByDescending(IsGpu),

        // The emulator gives each thread of a group a thread of the system, so the smallest group is the fastest.
        _ => [new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, numMultiprocessors: 1)],
    };

    private static bool IsGpu(Device device) =>
        device is CudaDevice || (device is CLDevice opencl && opencl.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU));

    private static long LargestBuffer(Accelerator accelerator) => accelerator switch
    {
        CudaAccelerator cuda => cuda.GetFreeMemory(),
        CLAccelerator opencl => opencl.Device.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE),
        _ => accelerator.MemorySize,
    };
}
