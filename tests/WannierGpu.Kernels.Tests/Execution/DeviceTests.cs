using System.Reflection;
using System.Runtime.Loader;
using ILGPU.Runtime.OpenCL;

namespace WannierGpu.Kernels.Tests;

public class DeviceTests
{
    [Theory, InlineData("Cuda"), InlineData("OpenCL")]
    public void A_backend_lists_devices_only_if_its_driver_is_found(string name)
    {
        var backend = Enum.Parse<GpuBackend>(name);
        Assert.True(IlgpuDevices.List(backend).Count == 0 || GpuDrivers.IsInstalled(backend));
    }

    [Fact]
    public void A_fault_names_the_device_and_the_error_and_a_lack_of_memory_is_told_apart()
    {
        var fault = DeviceFaults.Explain(new CLException(CLError.CL_BUILD_PROGRAM_FAILURE), "gfx90a", "starting");
        Assert.StartsWith("gfx90a failed while starting (CL_BUILD_PROGRAM_FAILURE)", fault.Message, StringComparison.Ordinal);
        Assert.IsType<DeviceFaultException>(fault);
        Assert.IsType<InsufficientMemoryException>(DeviceFaults.Explain(new CLException(CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE), "", ""));
    }

    [Fact]
    public void Looking_for_a_driver_does_not_load_ILGPU()
    {
        var context = new WatchedContext();
        var drivers = context.LoadFromAssemblyPath(typeof(GpuDrivers).Assembly.Location).GetType(typeof(GpuDrivers).FullName);

        drivers.GetMethod(nameof(GpuDrivers.IsInstalled)).Invoke(null, [(int)GpuBackend.Cuda]);

        Assert.Contains("System.Runtime", context.Requested);
        Assert.DoesNotContain("ILGPU", context.Requested);
    }

    private sealed class WatchedContext : AssemblyLoadContext
    {
        public List<string> Requested { get; } = [];

        protected override Assembly Load(AssemblyName assemblyName)
        {
            Requested.Add(assemblyName.Name);
            return null;
        }
    }
}
