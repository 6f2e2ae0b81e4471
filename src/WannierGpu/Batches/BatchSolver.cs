namespace WannierGpu.Batches;

/// <summary>Solves one process's seeds: the small ones side by side on the CPU, then the large ones in turn on the device.</summary>
/// <param name="device">For the large seeds.</param>
/// <param name="memory">What the seeds in hand may hold together, in bytes.</param>
/// <param name="table">Takes each row.</param>
/// <param name="observer">Null for silence.</param>
/// <param name="cancellation">Ends the running seeds at a checkpoint, and leaves the others pending.</param>
internal sealed class BatchSolver(
    Device device, long memory, BatchTable table, IBatchObserver? observer, CancellationToken cancellation)
{
    /// <summary>Whether the device is one that the user named, and that even the small seeds must therefore run on.</summary>
    public bool InsistsOnDevice { get; init; }

    /// <summary>Whether seeds that are finished and unchanged are solved again.</summary>
    public bool Force { get; init; }

    public void Run(BatchSeed[] seeds)
    {
        var surveyed = new Work?[seeds.Length];
        SideBySide(seeds.Length, (n, _) => surveyed[n] = Survey(seeds[n]));

        // The largest first, so that no thread is left with a long one at the end.
        var work = surveyed.OfType<Work>().OrderByDescending(item => item.Size.Memory)
            .ToLookup(item => item.Size.IsSmall && !InsistsOnDevice);
        SolveSmall([.. work[true]]);
        SolveLarge([.. work[false]]);
    }

    /// <summary>
    /// Settles what needs no solving, so that a table cut short has those rows too. The job is not kept: thousands of lists of k-points
    /// would take more memory than reading a .win twice takes time.
    /// </summary>
    private Work? Survey(BatchSeed seed)
    {
        BatchRow row;
        try
        {
            var job = Job.ForSeed(seed.Name, seed.Options);
            if (Force || Receipt.Redeem(seed, job) is not { } earlier)
                return new Work(seed, job.Estimate());
            row = earlier;
        }
        catch (Exception fault)
        {
            row = BatchRow.Of(fault);
        }

        Record(seed, row);
        return null;
    }

    private void SolveSmall(Work[] work)
    {
        var gate = new MemoryGate(memory);
        SideBySide(work.Length, (n, threads) => gate.Pass(work[n].Size.Memory, () =>
        {
            using var cpu = Device.Open("cpu", threads);
            Record(work[n].Seed, new Attempt(work[n].Seed, cancellation).Solve(cpu, null));
        }));
    }

    private void SolveLarge(Work[] work)
    {
        var attempts = Array.ConvertAll(work, item => new Attempt(item.Seed, cancellation));
        for (var n = 0; n < work.Length && !cancellation.IsCancellationRequested; n++)
        {
            var next = n + 1 < work.Length && work[n + 1].Size.Memory <= memory - work[n].Size.Memory ? attempts[n + 1] : null;
            var reading = next is null ? null : Background.Start(() => next.ReadAhead(device.Threads));
            Record(work[n].Seed, attempts[n].Solve(device, observer?.Watch(work[n].Seed.Name)));
            reading?.Wait(CancellationToken.None);

            // The collector does not see the kernels' native memory, and would keep this seed's arrays beside the next one's.
            GC.Collect();
        }
    }

    /// <summary>Calls <paramref name="run"/>(item, threads) for each item. It has several threads only if the items are few.</summary>
    private void SideBySide(int items, Action<int, int> run)
    {
        var (lanes, taken) = (Math.Min(device.Threads, items), -1);
        Task.WaitAll([.. Enumerable.Range(0, lanes).Select(_ => Background.Start(TakeItems))], CancellationToken.None);

        void TakeItems()
        {
            while (!cancellation.IsCancellationRequested && Interlocked.Increment(ref taken) is var n && n < items)
                run(n, device.Threads / lanes);
        }
    }

    private void Record(BatchSeed seed, BatchRow row)
    {
        table[seed.Index] = row;
        observer?.Show(seed.Name, row);
    }

    private sealed record Work(BatchSeed Seed, JobSize Size);
}
