namespace WannierGpu.Tests.Support;

/// <summary>The library's entry points on one thread of the CPU, since the tests themselves run side by side.</summary>
internal static class Solve
{
    public static WannierResult Run(this WannierProblem problem, WannierOptions options = null)
    {
        using var device = Device.Open("cpu", 1);
        return Wannieriser.Run(problem, device, options);
    }

    public static WannierResult Run(this ModelProblem problem, WannierOptions options = null)
    {
        using var device = Device.Open("cpu", 1);
        return Wannieriser.RunModel(problem, device, options);
    }

    public static JobResult Run(this ModelRequest request, Scratch folder, Outputs outputs = Outputs.None)
    {
        using var device = Device.Open("cpu");
        return Job.ForModel(request, new JobOptions { Folder = folder.Folder, Outputs = outputs }).Run(device);
    }

    /// <summary>Options that stop at the starting gauge.</summary>
    public static WannierOptions StartOnly { get; } = new() { Convergence = new(MaxIterations: 0) };

    /// <summary>The spread of a run that must have succeeded.</summary>
    public static Spread Spread(this WannierResult result)
    {
        Assert.True(result.Status == WannierStatus.Ok, result.Explanation);
        return result.Functions.Spread;
    }
}

/// <summary>Hears of progress at once, on the calculation's own thread.</summary>
internal sealed class Listener(Action<WannierProgress> hear) : IProgress<WannierProgress>
{
    public void Report(WannierProgress value) => hear(value);
}
