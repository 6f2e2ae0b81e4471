using System.Numerics;

namespace WannierGpu.Kernels;

/// <summary>How one exercise went on an executor.</summary>
/// <param name="Name">What was computed, in words for the user.</param>
/// <param name="Difference">The largest difference from the reference, relative where that exceeds 1. Infinite for a NaN.</param>
internal sealed record CheckResult(string Name, double Difference)
{
    /// <summary>Executors differ by rounding alone, about 10⁻¹⁵ here; one step in single precision would give 10⁻⁸.</summary>
    public const double Tolerance = 1e-11;

    public bool Passed => Difference <= Tolerance;
}

/// <summary>
/// Compares an executor with the CPU's scalar lanes, so that a faulty driver or compiler is caught before it gives wrong physics.
/// </summary>
internal static class KernelCheck
{
    /// <summary>Runs every kernel.</summary>
    public static IReadOnlyList<CheckResult> All(Executor executor) => Run(executor, Exercises.All);

    /// <summary>Runs only kernels that every calculation compiles anyway, so that it adds almost nothing to a run.</summary>
    public static IReadOnlyList<CheckResult> Quick(Executor executor) => Run(executor, Exercises.Basic);

    private static CheckResult[] Run(Executor executor, Exercise[] exercises)
    {
        using var reference = new CpuExecutor(threads: 1, laneWidth: 1);
        return Array.ConvertAll(exercises, exercise =>
            new CheckResult(exercise.Name, Difference(exercise.On(reference), exercise.On(executor))));
    }

    private static double Difference(Complex[] expected, Complex[] actual)
    {
        double largest = 0;
        for (var n = 0; n < expected.Length; n++)
            largest = Math.Max(largest, (actual[n] - expected[n]).Magnitude / Math.Max(1, expected[n].Magnitude));
        return double.IsNaN(largest) ? double.PositiveInfinity : largest;
    }
}
