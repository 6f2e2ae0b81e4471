using System.Globalization;

namespace WannierGpu.Devices;

/// <summary>A device that ILGPU drives, under the name that users give it. Nothing else in the library makes ILGPU load.</summary>
internal sealed class Gpu
{
    private static readonly (string Name, GpuBackend Backend)[] Backends =
        [("cuda", GpuBackend.Cuda), ("opencl", GpuBackend.OpenCL), ("ilgpu-cpu", GpuBackend.Emulator)];

    private bool _verified;

    private Gpu(GpuDevice device)
    {
        (Name, _verified) = (NameOf(device), !device.IsGpu);
        try
        {
            Executor = IlgpuDevices.Open(device.Backend, device.Index, MemoryBudget.Bytes);
        }
        catch (Exception fault) when (fault is DeviceFaultException or InsufficientMemoryException)
        {
            throw Unusable(fault);
        }
    }

    /// <summary>As <see cref="Device.Open"/> takes it, without the ":0" of the first device.</summary>
    public string Name { get; }

    public Executor Executor { get; }

    public static IEnumerable<DeviceInfo> List() => Backends.SelectMany(backend => IlgpuDevices.List(backend.Backend)).Select(device =>
        device.Backend == GpuBackend.Emulator
            ? new DeviceInfo(NameOf(device), "ILGPU's emulator, for small tests", MemoryBudget.Bytes, IsGpu: false)
            : new DeviceInfo(NameOf(device), device.Name, device.Memory, device.IsGpu));

    public static Gpu Open(string name, int localRank)
    {
        var (parts, index) = (name.Split(':', 2), 0);
        var kind = Array.FindIndex(Backends, backend => backend.Name == parts[0]);
        if (kind < 0 || (parts.Length == 2 && !int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out index)))
            throw new InputException($"'{name}' is not a device. Use auto, cpu, cuda[:N], opencl[:N] or ilgpu-cpu.");

        var devices = IlgpuDevices.List(Backends[kind].Backend);
        if (parts.Length == 1 && InTurn(devices.Where(device => device.IsGpu), localRank) is { } own)
            return new Gpu(own);
        return index < devices.Count ? new Gpu(devices[index]) : throw new InputException(
            $"The device {name} is not available: {devices.Count} {parts[0]} devices with double precision were found. " +
            (GpuDrivers.Fault(Backends[kind].Backend)?.Reason ?? "Check the driver; 'wanniergpu devices' lists what can be used."));
    }

    /// <summary>A real GPU, CUDA before OpenCL, or null.</summary>
    /// <exception cref="InputException">There is a GPU, but its driver fails.</exception>
    public static Gpu? OpenBest(int localRank) => Backends.Where(backend => GpuDrivers.IsInstalled(backend.Backend))
        .Select(backend => InTurn(IlgpuDevices.List(backend.Backend).Where(device => device.IsGpu), localRank))
        .FirstOrDefault(device => device is not null) is { } best ? new Gpu(best)
        : GpuDrivers.Fault(GpuBackend.Cuda) is { HasNoDevice: false } fault ? throw new InputException(fault.Reason) : null;

    public static List<string> DriverFaults() =>
        [.. Backends.Where(backend => GpuDrivers.IsInstalled(backend.Backend) && IlgpuDevices.List(backend.Backend).Count == 0)
            .Select(backend => $"{backend.Name}: {GpuDrivers.Fault(backend.Backend)?.Reason ?? "No device has double precision."}")];

    /// <summary>The processes on a machine take its GPUs in turn. Where a scheduler shows each only its own, each takes that.</summary>
    public static T? InTurn<T>(IEnumerable<T> gpus, int localRank)
        where T : class => gpus.ToArray() is [_, ..] all ? all[localRank % all.Length] : null;

    public static InputException Unusable(Exception fault) => new($"{fault.Message} The device cpu needs no driver.", fault);

    public static List<string> Failures(Executor executor, bool quick)
    {
        try
        {
            return [.. (quick ? KernelCheck.Quick(executor) : KernelCheck.All(executor)).Where(check => !check.Passed)
                .Select(check => check.Name)];
        }
        catch (Exception fault) when (fault is DeviceFaultException or InsufficientMemoryException)
        {
            throw Unusable(fault);
        }
    }

    /// <summary>On first use, compares a few kernels with the CPU's results.</summary>
    public void Verify()
    {
        if (!_verified && Failures(Executor, quick: true) is [_, ..] failures)
            throw new InputException(
                $"{Name} disagrees with the CPU on: {string.Join(", ", failures)}. Update its driver, or use the device cpu.");
        _verified = true;
    }

    private static string NameOf(GpuDevice device) =>
        Array.Find(Backends, backend => backend.Backend == device.Backend).Name + (device.Index == 0 ? "" : $":{device.Index}");
}
