namespace WannierGpu.Cli.Display;

/// <summary>A plain line for each seed as it ends.</summary>
internal sealed class BatchLog(string prefix) : IBatchObserver
{
    private readonly Lock _lock = new();
    private int _ended, _seeds;

    public void Begin(int seeds) => _seeds = seeds;

    public IProgress<WannierProgress> Watch(string seed) => new LogDisplay { Seed = prefix + seed };

    public void Show(string seed, BatchRow row)
    {
        lock (_lock)
            Console.WriteLine($"{prefix}[{++_ended}/{_seeds}] {seed}: {Verdict.Describe(row)}");
    }
}
