using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace WannierGpu.Bench.Kernels;

/// <summary>A column that is worked out from the median time of a case.</summary>
internal sealed class RateColumn(string name, string legend, string format, Func<Summary, BenchmarkCase, double?> value) : IColumn
{
    public string Id => name;

    public string ColumnName => name;

    public string Legend => legend;

    public bool AlwaysShow => true;

    public ColumnCategory Category => ColumnCategory.Custom;

    public int PriorityInCategory => 0;

    public bool IsNumeric => true;

    public UnitType UnitType => UnitType.Dimensionless;

    public static IColumn[] All(Dictionary<string, Roofline> rooflines) =>
    [
        new RateColumn("k/s", "k-points a second", "#,0", (summary, c) => 1 / PerPoint(summary, c)),
        new RateColumn(
            "GFlop/s", "By the textbook count", "0.0", (summary, c) => c.Workload().Flops?.Invoke(c.Bands()) / PerPoint(summary, c) / 1e9),
        new RateColumn("Roofline", "The least time that the device's peak and bandwidth allow, over the time taken", "0%", (summary, c) =>
            c.Workload() is { Flops: { } flops, Matrices: var matrices } && rooflines.TryGetValue(c.On(), out var roofline)
                ? roofline.Seconds(flops(c.Bands()), 16 * matrices * c.Bands() * c.Bands()) / PerPoint(summary, c)
                : null),
        Against(Baselines.OpenBlas),
        Against(Baselines.MathNet),
    ];

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase) => value(summary, benchmarkCase)?.ToString(format, null) ?? "-";

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) => GetValue(summary, benchmarkCase);

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;

    public bool IsAvailable(Summary summary) => true;

    private static RateColumn Against(string baseline) =>
        new($"× {baseline}", $"The speed over that of a loop of {baseline} calls", "0.00", (summary, c) =>
            PerPoint(summary, SameOn(baseline, summary, c)) / PerPoint(summary, c));

    private static BenchmarkCase? SameOn(string device, Summary summary, BenchmarkCase c) =>
        summary.BenchmarksCases.FirstOrDefault(other => (other.On(), other.Bands(), other.Workload()) == (device, c.Bands(), c.Workload()));

    private static double? PerPoint(Summary summary, BenchmarkCase? c) =>
        c is null ? null : summary[c]?.ResultStatistics?.Median / 1e9 / Operands.Points(c.Bands());
}

/// <summary>The parameters of a case of <see cref="KernelBenchmarks"/>.</summary>
internal static class CaseParameters
{
    public static string On(this BenchmarkCase c) => (string)c.Parameters[nameof(KernelBenchmarks.On)];

    public static int Bands(this BenchmarkCase c) => (int)c.Parameters[nameof(KernelBenchmarks.Bands)];

    public static Workload Workload(this BenchmarkCase c) =>
        Workloads.All.Single(workload => workload.Name == (string)c.Parameters[nameof(KernelBenchmarks.Operation)]);
}
