using System.Diagnostics;

namespace WannierGpu.Cli.Display;

/// <summary>Plain lines for a log file or a pipe: each stage as it begins, and an iteration now and then.</summary>
internal sealed class LogDisplay : IDisplay, IProgress<WannierProgress>
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private long _printed;

    /// <summary>What each line of progress starts with.</summary>
    public string Seed { get; set; } = "";

    public JobResult Follow(string seed, Func<IProgress<WannierProgress>, JobResult> run)
    {
        Seed = seed;
        return run(this);
    }

    public void Report(WannierProgress value)
    {
        if (value.Iteration > 1 && Stopwatch.GetElapsedTime(_printed) < Pause)
            return;
        _printed = Stopwatch.GetTimestamp();
        Console.WriteLine($"{Seed}: {Verdict.Describe(value)}");
    }

    public void Show(JobResult outcome)
    {
        if (outcome.Result?.Functions?.Spread is { } spread)
        {
            Console.WriteLine("Function       x (Å)       y (Å)       z (Å)  Spread (Å²)");
            for (var n = 0; n < spread.Centres.Count; n++)
            {
                var (x, y, z) = spread.Centres[n];
                Console.WriteLine(
                    $"{n + 1,8} {Verdict.Fixed(x),11} {Verdict.Fixed(y),11} {Verdict.Fixed(z),11} {Verdict.Fixed(spread.Spreads[n]),12}");
            }
        }

        Verdict.Lines(outcome).ForEach(Console.WriteLine);
    }
}
