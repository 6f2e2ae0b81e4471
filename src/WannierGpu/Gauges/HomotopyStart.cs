using WannierGpu.Topology;

namespace WannierGpu.Gauges;

/// <summary>A continuous gauge by either contraction. Each attempt has its own order of axes and random choices.</summary>
internal static class HomotopyStart
{
    /// <summary>The gauge, and whether its contractions were continuous.</summary>
    public static (Batch Gauge, bool IsContinuous) Build(Links links, BerryFlux flux, StartingGauge kind, int attempt, Random random)
    {
        var continuous = true;
        var gauge = ContinuousGauge.Build(links, flux, attempt, obstruction =>
        {
            if (kind != StartingGauge.Logarithm)
                return new ColumnContraction(obstruction, random);
            var logarithm = new LogarithmContraction(obstruction);
            continuous &= logarithm.IsContinuous;
            return logarithm;
        });
        return (gauge, continuous);
    }
}
