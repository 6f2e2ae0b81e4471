namespace WannierGpu.Devices;

/// <summary>Where a calculation runs.</summary>
/// <param name="Executor">It belongs to the device.</param>
/// <param name="Name">As the user would give it.</param>
/// <param name="Warning">Why this is not the GPU that the calculation deserves.</param>
internal sealed record Placed(Executor Executor, string Name, string? Warning);

/// <summary>The GPU that a device's name stands for, if any. After a failure it is opened anew, since its context is spoilt.</summary>
internal sealed class GpuChoice : IDisposable
{
    /// <summary>
    /// A GPU takes seconds to compile its kernels, which pays once an evaluation of the spread takes the CPU about 50 ms.
    /// </summary>
    public const double FlopsWorthAGpu = 2e9;

    /// <summary>After this many failures, <c>auto</c> keeps to the CPU.</summary>
    private const int MostFailures = 3;

    private readonly string _name;
    private readonly int _localRank;
    private Gpu? _gpu;
    private string? _warning;
    private int _failures;

    public GpuChoice(string name, int localRank)
    {
        (_name, _localRank) = (name, localRank);
        Named();
    }

    private bool IsAutomatic => _name == "auto";

    /// <summary>The GPU that the user named, or null.</summary>
    public Gpu? Named() => IsAutomatic || _name == "cpu" ? null : _gpu ??= Gpu.Open(_name, _localRank);

    /// <summary>A GPU that has room and has passed its check; or else the CPU, and perhaps why.</summary>
    public (Gpu? Gpu, string? Warning) For(Footprint footprint)
    {
        if (Named() is { } named)
            footprint.Require(named.Executor, named.Name);
        else if (!IsAutomatic || footprint.Flops < FlopsWorthAGpu)
            return (null, null);

        try
        {
            if (_gpu is null && _failures < MostFailures && (_gpu = Gpu.OpenBest(_localRank)) is null)
                _failures = MostFailures;
            if (_gpu is null)
                return (null, _warning);
            if (footprint.DeviceBytes(_gpu.Executor) > _gpu.Executor.Capacity)
                return (null, $"{_gpu.Name} has only {MemoryBudget.Describe(_gpu.Executor.Capacity)} free, so the CPU is used instead.");
            _gpu.Verify();
            return (_gpu, null);
        }
        catch (InputException fault)
        {
            return (null, Abandon(fault));
        }
    }

    /// <summary>Gives up the GPU. Returns the warning with which the CPU takes over, or throws the fault if the GPU was named.</summary>
    public string Abandon(InputException fault)
    {
        Dispose();
        (_gpu, _failures) = (null, _failures + 1);
        return _warning = IsAutomatic ? $"{(fault.InnerException ?? fault).Message} The CPU is used instead." : throw fault;
    }

    public void Dispose() => _gpu?.Executor.Dispose();
}
