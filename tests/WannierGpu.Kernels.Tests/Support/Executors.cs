using System.Collections.Concurrent;

// The executors are shared, so that each kernel is compiled once, and one thread at a time may use an executor.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace WannierGpu.Kernels.Tests;

internal static class Executors
{
    public static readonly string[] Names = ["lanes-1", "lanes-2", "lanes-4", "lanes-8", "ilgpu-cpu", "opencl"];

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

    private static Executor Open(string name)
    {
        if (name == "ilgpu-cpu")
            return IlgpuDevices.Open(IlgpuBackend.Emulator, 0);
        if (name != "opencl")
            return new CpuExecutor(threads: 2, laneWidth: name[^1] - '0');

        var present = IlgpuDevices.List(IlgpuBackend.OpenCL).Count > 0;
        Assert.True(present || Environment.GetEnvironmentVariable("CI") != "true", "CI must have an OpenCL device.");
        Skip.IfNot(present, "There is no OpenCL device: install pocl-opencl-icd.");
        return IlgpuDevices.Open(IlgpuBackend.OpenCL, 0);
    }
}
