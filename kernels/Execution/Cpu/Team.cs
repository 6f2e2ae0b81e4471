using System.Diagnostics;

namespace WannierGpu.Kernels;

/// <summary>
/// The calling thread, and helpers from the thread pool. A helper stays for a moment after its last job, since an iteration is dozens of
/// short launches, and waking a thread takes as long as many of them. The caller never waits for one to arrive.
/// </summary>
internal sealed class Team
{
    /// <summary>Longer than the host's work between two launches, and short enough to cost little on a crowded machine.</summary>
    private static readonly long Linger = Stopwatch.Frequency / 2000;

    private readonly List<Helper> _helpers = [];
    private volatile Round? _round;

    /// <summary>Calls <paramref name="run"/>(job, thread) for each job. No two calls at once have the same thread.</summary>
    public void Share(int jobs, int threads, Action<int, int> run)
    {
        if (threads == 1)
        {
            for (var job = 0; job < jobs; job++)
                run(job, 0);
            return;
        }

        var round = _round = new Round(jobs, threads, run);
        for (var thread = 1; thread < threads; thread++)
        {
            if (_helpers.Count < thread)
                _helpers.Add(new Helper(this, thread));
            _helpers[thread - 1].Call();
        }

        round.Join(0);
        round.Wait();
    }

    private sealed class Helper(Team team, int thread) : IThreadPoolWorkItem
    {
        private int _called;

        public void Call()
        {
            if (Interlocked.Exchange(ref _called, 1) == 0)
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        public void Execute()
        {
            Round? joined = null;
            for (var idleSince = Stopwatch.GetTimestamp(); Stopwatch.GetTimestamp() - idleSince < Linger;)
            {
                if (Pending(joined) is { } round)
                {
                    (joined = round).Join(thread);
                    idleSince = Stopwatch.GetTimestamp();
                }
                else if (!Thread.Yield())
                {
                    Thread.SpinWait(4);
                }
            }

            // A round that began just now found this helper still here, and did not call it.
            Interlocked.Exchange(ref _called, 0);
            if (Pending(joined) is not null)
                Call();
        }

        private Round? Pending(Round? joined) =>
            team._round is { IsOver: false } round && round != joined && thread < round.Threads ? round : null;
    }
}
