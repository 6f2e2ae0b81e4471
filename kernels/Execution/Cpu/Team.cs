using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace WannierGpu.Kernels;

/// <summary>
/// Shares jobs between the calling thread and helpers from the thread pool. A helper stays for a moment after its last job, since an
/// iteration is dozens of short launches, and waking a thread takes as long as many of them. The caller never waits for one to arrive.
/// </summary>
internal sealed class Team : IThreadPoolWorkItem
{
    /// <summary>Longer than the host's work between two launches, and short enough to cost little on a crowded machine.</summary>
    private static readonly long Linger = Stopwatch.Frequency / 2000;

    private volatile Round? _round;
    private int _helpers;

    /// <summary>Calls <paramref name="run"/>(job, thread) for each job. No two calls at once have the same thread, which is below <paramref name="threads"/>.</summary>
    public void Share(int jobs, int threads, Action<int, int> run)
    {
        var round = new Round(jobs, threads, run);
        if (threads > 1)
        {
            _round = round;
            while (Volatile.Read(ref _helpers) < threads - 1)
            {
                Interlocked.Increment(ref _helpers);
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }
        }

        round.Join();
        round.Wait();
    }

    void IThreadPoolWorkItem.Execute()
    {
        Round? joined = null;
        for (var idleSince = Stopwatch.GetTimestamp(); Stopwatch.GetTimestamp() - idleSince < Linger;)
        {
            if (_round is { } round && round != joined)
            {
                (joined = round).Join();
                idleSince = Stopwatch.GetTimestamp();
            }
            else if (!Thread.Yield())
            {
                Thread.SpinWait(4);
            }
        }

        Interlocked.Decrement(ref _helpers);
    }

    private sealed class Round(int jobs, int threads, Action<int, int> run)
    {
        private int _joined, _taken, _finished;
        private ExceptionDispatchInfo? _fault;

        public void Join()
        {
            var thread = Interlocked.Increment(ref _joined) - 1;
            if (thread >= threads)
                return;

            for (var job = Interlocked.Increment(ref _taken) - 1; job < jobs; job = Interlocked.Increment(ref _taken) - 1)
            {
                try
                {
                    run(job, thread);
                }
                catch (Exception fault)
                {
                    _fault = ExceptionDispatchInfo.Capture(fault);
                }

                Interlocked.Increment(ref _finished);
            }
        }

        public void Wait()
        {
            for (SpinWait spinner = default; Volatile.Read(ref _finished) < jobs;)
                spinner.SpinOnce(sleep1Threshold: -1);
            _fault?.Throw();
        }
    }
}
