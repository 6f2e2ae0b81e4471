using System.Runtime.ExceptionServices;

namespace WannierGpu.Kernels;

/// <summary>
/// Numbered jobs for some threads. Each begins with its own stretch of them, whose data are likely to be in its cache from the round
/// before, and then helps with the others'.
/// </summary>
internal sealed class Round(int jobs, int threads, Action<int, int> run)
{
    /// <summary>Keeps each stretch's counter in a cache line of its own.</summary>
    private const int Spacing = 16;

    private readonly int[] _taken = new int[threads * Spacing];
    private int _finished;
    private ExceptionDispatchInfo? _fault;

    public int Threads => threads;

    public bool IsOver => Volatile.Read(ref _finished) == jobs;

    public void Join(int thread)
    {
        var done = 0;
        for (var turn = 0; turn < threads; turn++)
        {
            for (var stretch = (thread + turn) % threads; Take(stretch) is var job and >= 0; done++)
            {
                try
                {
                    run(job, thread);
                }
                catch (Exception fault)
                {
                    // The other jobs still use the memory that the caller would free, so it must wait for them first.
                    _fault = ExceptionDispatchInfo.Capture(fault);
                }
            }
        }

        Interlocked.Add(ref _finished, done);
    }

    public void Wait()
    {
        for (SpinWait spinner = default; !IsOver;)
            spinner.SpinOnce(sleep1Threshold: -1);
        _fault?.Throw();
    }

    /// <summary>The next job of a stretch, or −1.</summary>
    private int Take(int stretch)
    {
        var job = (long)jobs * stretch / threads + Interlocked.Increment(ref _taken[stretch * Spacing]) - 1;
        return job < (long)jobs * (stretch + 1) / threads ? (int)job : -1;
    }
}
