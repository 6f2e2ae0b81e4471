namespace WannierGpu.Kernels;

/// <summary>
/// Has the widest kernels compiled on a spare thread, by running their exercises. Each would otherwise be compiled at its first launch,
/// with every thread waiting.
/// </summary>
internal static class Rehearsal
{
    private static int _begun;

    public static void Begin()
    {
        if (Interlocked.Exchange(ref _begun, 1) == 0)
            new Thread(Run) { IsBackground = true }.Start();
    }

    private static void Run()
    {
        using var executor = new CpuExecutor(threads: 1, CpuExecutor.WidestLanes);
        foreach (var exercise in Exercises.All)
            exercise.On(executor);
    }
}
