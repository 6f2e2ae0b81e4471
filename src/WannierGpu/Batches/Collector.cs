using System.Diagnostics;

namespace WannierGpu.Batches;

/// <summary>The part of rank 0, or of a process on its own: to keep the table's file up to date until every rank has ended.</summary>
internal sealed class Collector(int ranks, BatchTable table, TableFile file, Mailbox mailbox, Pace pace)
{
    /// <summary>When each rank that has yet to send its final letter was last heard from.</summary>
    private readonly Dictionary<int, TimeSpan> _heard = Enumerable.Range(1, ranks - 1).ToDictionary(rank => rank, _ => TimeSpan.Zero);

    /// <summary>The time spent listening. A suspended job or a stalled file server adds little to it, so neither loses a rank.</summary>
    private TimeSpan _listened;

    public void Accompany(Task work, CancellationToken cancellation)
    {
        if (ranks > 1)
            mailbox.Empty();

        var written = TimeSpan.Zero;
        while (!work.IsCompleted || _heard.Values.Any(time => _listened - time < pace.Patience(cancellation)))
        {
            var start = Stopwatch.GetTimestamp();
            Task.WaitAny([work.IsCompleted ? Task.Delay(Pace.Poll, CancellationToken.None) : work], Pace.Poll);
            _listened += Pace.Shorter(Stopwatch.GetElapsedTime(start), Pace.Repeat);
            if (ranks > 1)
                mailbox.Collect().ForEach(Read);

            // Open MPI kills its ranks a second after it signals them, so from then on nothing is held back.
            if (cancellation.IsCancellationRequested || _listened - written > Pace.Table)
            {
                file.Update();
                written = _listened;
            }
        }

        foreach (var rank in _heard.Keys.Where(_ => !cancellation.IsCancellationRequested))
        {
            table.Abandon(rank, new BatchRow(SeedStatus.Lost, $"Rank {rank} was silent for {pace.Timeout.TotalSeconds} s. " +
                "It died, was given other seeds, or does not see the table's folder."));
        }

        file.Finish();

        // A launcher may kill the others as soon as this rank exits, before they have cleared up.
        var leaving = Stopwatch.StartNew();
        while (ranks > 1 && !mailbox.TryRemove() && leaving.Elapsed < Pace.Repeat)
            Thread.Sleep(Pace.Poll);
    }

    private void Read(Letter letter)
    {
        if (!_heard.ContainsKey(letter.Rank))
            return;

        foreach (var (index, row) in letter.Rows.Where(entry => entry.Value.Status != SeedStatus.Pending))
            table[index] = row;
        _heard[letter.Rank] = _listened;
        if (letter.IsFinal)
            _heard.Remove(letter.Rank);
    }
}
