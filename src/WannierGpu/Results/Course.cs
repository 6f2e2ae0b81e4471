namespace WannierGpu.Results;

/// <summary>The functionals that a minimisation goes through.</summary>
internal enum SpreadForm
{
    Smooth,
    MarzariVanderbilt,
}

/// <summary>The value of one of them after an iteration.</summary>
internal sealed record Iterate(SpreadForm Form, double Value);

/// <summary>The time spent in one stage.</summary>
internal sealed record StageTime(string Stage, double Seconds)
{
    public static double Total(IReadOnlyList<StageTime> times)
    {
        double total = 0;
        foreach (var time in times)
            total += time.Seconds;
        return total;
    }
}

/// <summary>How the functions were reached.</summary>
/// <param name="Start">The start that gave them.</param>
/// <param name="History">Its spread, and then each iteration.</param>
/// <param name="Evaluations">Those of all starts.</param>
/// <param name="Converged">Whether it met its tolerance.</param>
/// <param name="Regularity">‖∇ₖu‖ in Å at each k-point, for the start and for the functions, if it was asked for.</param>
internal sealed record Course(
    StartingGauge Start, IReadOnlyList<Iterate> History, int Evaluations, bool Converged, (double[] Before, double[] After)? Regularity);

/// <summary>How a subspace was reached: Ω_I at the start and after each iteration.</summary>
internal sealed record SubspaceCourse(IReadOnlyList<double> History, bool Converged);
