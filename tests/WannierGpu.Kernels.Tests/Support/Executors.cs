using System.Collections.Concurrent;

// The executors are shared, so that each kernel is compiled once, and one thread at a time may use an executor.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace WannierGpu.Kernels.Tests;

internal static class Executors
{
    private static readonly GpuDevice[] Gpus =
        [.. IlgpuDevices.List(GpuBackend.Cuda), .. IlgpuDevices.List(GpuBackend.OpenCL).Where(device => device.IsGpu)];

    /// <summary>Those that need no GPU, and every GPU that this machine has.</summary>
    public static readonly string[] Names =
        ["lanes-1", "lanes-2", "lanes-4", "lanes-8", "ilgpu-cpu", "opencl", "ptx", .. Gpus.Select(NameOf)];

    private static readonly ConcurrentDictionary<string, Executor> Opened = new();

    public static Executor Get(string name) => Opened.GetOrAdd(name, Open);

    /// <summary>Each executor with each of the given pairs of batch size and matrix size.</summary>
    public static TheoryData<string, int, int> With(params (int Count, int Size)[] shapes)
    {
        var data = new TheoryData<string, int, int>();
        foreach (var name in Names)
        {
            foreach (var (count, size) in shapes)
                data.Add(name, count, size);
        }

        return data;
    }

    /// <summary>A new executor on ILGPU's emulator or on OpenCL, with at most the given memory.</summary>
    public static GpuExecutor OpenIlgpu(string name, long memory = long.MaxValue)
    {
        var backend = name == "opencl" ? GpuBackend.OpenCL : GpuBackend.Emulator;
        var device = IlgpuDevices.List(backend).FirstOrDefault(device => !device.IsGpu);
        Assert.True(device is not null || Environment.GetEnvironmentVariable("CI") != "true", "CI must have OpenCL on its CPU.");
        Skip.If(device is null, "There is no OpenCL on the CPU: install pocl-opencl-icd.");
        return IlgpuDevices.Open(backend, device.Index, memory);
    }

    private static Executor Open(string name) => name switch
    {
        "ptx" => new PtxExecutor(),
        "ilgpu-cpu" or "opencl" => OpenIlgpu(name),
        _ => Gpus.FirstOrDefault(gpu => NameOf(gpu) == name) is { } gpu
            ? IlgpuDevices.Open(gpu.Backend, gpu.Index)
            : new CpuExecutor(threads: 2, laneWidth: name[^1] - '0'),
    };

    private static string NameOf(GpuDevice gpu) => $"{gpu.Backend}:{gpu.Index}";
}
