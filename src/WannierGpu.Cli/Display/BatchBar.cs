using Spectre.Console;
using WannierGpu.Cli.Batch;

namespace WannierGpu.Cli.Display;

/// <summary>A live bar, with a line above it for each seed that has no functions.</summary>
internal sealed class BatchBar(ProgressTask bar) : IBatchDisplay
{
    public static void Follow(int seeds, Action<IBatchDisplay> run) => AnsiConsole.Progress()
        .AutoClear(true)
        .Columns(new ProgressBarColumn { Width = 20 }, new PercentageColumn(), new ElapsedTimeColumn(), new TaskDescriptionColumn())
        .Start(context => run(new BatchBar(context.AddTask($"{seeds} seeds", maxValue: seeds))));

    public IProgress<WannierProgress> Watch(string seed) => new StatusLine(seed, Describe);

    public void Show(string seed, Row row)
    {
        bar.Increment(1);
        Describe(Markup.Escape(seed));
        if (row.Status != SeedStatus.Ok)
            AnsiConsole.WriteLine($"{seed}: {Verdict.Describe(row)}");
    }

    private void Describe(string markup) => bar.Description = $"{bar.Value}/{bar.MaxValue} {markup}";
}
