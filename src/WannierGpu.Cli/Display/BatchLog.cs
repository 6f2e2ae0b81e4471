using WannierGpu.Cli.Batch;

namespace WannierGpu.Cli.Display;

/// <summary>A plain line for each seed as it ends.</summary>
internal sealed class BatchLog(string prefix, int seeds) : IBatchDisplay
{
    private readonly Lock _lock = new();
    private int _ended;

    public IProgress<WannierProgress> Watch(string seed) => new LogDisplay { Seed = prefix + seed };

    public void Show(string seed, Row row)
    {
        lock (_lock)
            Console.WriteLine($"{prefix}[{++_ended}/{seeds}] {seed}: {Verdict.Describe(row)}");
    }
}
