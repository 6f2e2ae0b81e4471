namespace WannierGpu.Batches;

/// <summary>Long work on a thread of its own: the pool's threads are left to the kernels, and cannot delay it.</summary>
internal static class Background
{
    public static Task Start(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
