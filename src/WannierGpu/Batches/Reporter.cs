using System.Diagnostics;

namespace WannierGpu.Batches;

/// <summary>The part of every rank but 0: to send its rows, regularly enough to show that it is alive.</summary>
internal sealed class Reporter(int rank, BatchTable table, Mailbox mailbox, Pace pace)
{
    private readonly string _token = Path.GetRandomFileName();
    private readonly BatchSeed[] _share = table.ShareOf(rank);

    /// <summary>Returns, some time after <paramref name="work"/> has ended, whether rank 0 has the rows.</summary>
    public bool Accompany(Task work, CancellationToken cancellation)
    {
        do
            mailbox.Post(Write(isFinal: false));
        while (Task.WaitAny([work], pace.Heartbeat) < 0);

        var (letter, waited) = (Write(isFinal: true), Stopwatch.StartNew());
        for (var due = TimeSpan.Zero; !mailbox.TakeAcknowledgement(letter); Thread.Sleep(Pace.Poll))
        {
            if (waited.Elapsed >= due)
            {
                mailbox.Post(letter);
                due = waited.Elapsed + Pace.Repeat;
            }

            if (waited.Elapsed > pace.Patience(cancellation))
                return false;
        }

        mailbox.TryRemove();
        return true;
    }

    private Letter Write(bool isFinal) => new(rank, _token, isFinal, _share.ToDictionary(seed => seed.Index, seed => table[seed.Index]));
}
