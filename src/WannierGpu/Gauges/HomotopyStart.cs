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

    /// <summary>
    /// For bands with Chern numbers, a gauge in which all columns but the last are continuous. The first plane is one that has no Chern
    /// number, if there is one. If not, the columns have a seam, which the smooth form has to heal.
    /// </summary>
    public static Batch AllButLast(Links links, BerryFlux flux, Int3 chern, int attempt, Random random)
    {
        var (axes, added) = (flux.Grid.SampledAxes(), 0);
        var first = axes.Length < 3 ? attempt : 1 + Enumerable.Range(attempt, 3).FirstOrDefault(axis => chern[axis % 3] == 0, attempt);
        return ContinuousGauge.Build(links, flux, first, obstruction =>
            new ColumnContraction(obstruction, random, ++added == axes.Length || (added == 2 && chern[(first + 2) % 3] != 0)));
    }
}
