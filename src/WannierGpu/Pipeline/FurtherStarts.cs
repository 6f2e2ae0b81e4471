namespace WannierGpu.Pipeline;

/// <summary>When another homotopy may find a lower minimum. It goes by counted work, not time, so that results are repeatable.</summary>
internal static class FurtherStarts
{
    /// <summary>The homotopies to try while each ends with a tear. Each has its own order of axes and random choices.</summary>
    private const int TriesWhenTorn = 3;

    /// <summary>
    /// The homotopies to try where there are known to be several minima. A Z2 insulator's functions must break time reversal in one of
    /// several ways, and for Kane–Mele one start in four finds the lowest. A molecule has its resonance structures.
    /// </summary>
    private const int TriesAmongMinima = 8;

    /// <summary>No further one begins after this much work, in evaluations × k-points × N² (N + 32). It is a second or two.</summary>
    private const double SpareWork = 4e8;

    /// <summary>A molecule's minima differ far less, so it gets a tenth of a second.</summary>
    private const double SpareWorkForAMolecule = 2e7;

    /// <param name="tried">The homotopies so far.</param>
    /// <param name="torn">Whether the best gauge so far is not continuous.</param>
    /// <param name="evaluations">Those of all starts so far.</param>
    /// <param name="result">What is known of the bands.</param>
    public static bool AreWorthTrying(int tried, bool torn, int evaluations, WannierResult result)
    {
        var (points, size) = (result.Neighbours.Grid.Count, result.Count);
        var work = (double)evaluations * points * size * size * (size + 32);
        var spare = result.Z2?.Values.Contains(1) == true ? SpareWork : points == 1 ? SpareWorkForAMolecule : 0;
        return (torn && tried < TriesWhenTorn) || (tried is > 0 and < TriesAmongMinima && work < spare);
    }
}
