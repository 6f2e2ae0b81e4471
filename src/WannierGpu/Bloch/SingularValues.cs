using MathNet.Numerics.LinearAlgebra;

namespace WannierGpu.Bloch;

/// <summary>Singular values of single overlap matrices, for checks and messages.</summary>
internal static class SingularValues
{
    /// <summary>Overlaps of normalised states have singular values up to 1. Ultrasoft iron on a coarse grid reaches 1.02.</summary>
    private const double LargestUsual = 1.035;

    /// <summary>Beyond this, no spread means anything.</summary>
    private const double LargestCredible = 1.2;

    /// <summary>Products with M and M† by turns, after which a singular value a fifth above the others outweighs them 38 times.</summary>
    private const int Powers = 10;

    /// <summary>The singular values of matrix k of a batch, descending; NaN if it is not finite.</summary>
    public static double[] Of(Executor executor, Matrices batch, int k)
    {
        using var one = executor.Gather(batch, GridMap.Constant(k), Layout.Single);
        var values = one.Download();
        return Array.TrueForAll(values, value => value.Magnitude < Math.Sqrt(double.MaxValue))
            ? [.. Matrix<Complex>.Build.Dense(batch.Rows, batch.Columns, values).Svd(computeVectors: false).S.Select(value => value.Real)]
            : [double.NaN];
    }

    /// <summary>Looks for singular values above 1 by the power method, and returns a warning if it finds one that is not fatal.</summary>
    /// <exception cref="InputException">Some M(k, b) is not finite, or has a singular value well above 1.</exception>
    public static string? Check(ResidentOverlaps overlaps, Func<int?, string, InputException> fault)
    {
        var (executor, size, random) = (overlaps.Executor, overlaps.Size, new Random(0));
        var values = new Complex[2 * size];
        foreach (ref var value in values.AsSpan())
            value = Complex.FromPolarCoordinates(1, Math.Tau * random.NextDouble());

        // Row b holds c² ‖x‖² − ‖Mx‖² for two vectors x, which is negative only if a singular value exceeds c.
        using Batch probes = executor.NewTable(size, 2, values), margins = overlaps.NewField(overlaps.Fields.Length, 2);
        var chain = overlaps.Chain();
        Matrices x = chain.Scratch(size, 2), y = chain.Scratch(size, 2), before = chain.Scratch(1, 2), after = chain.Scratch(1, 2);
        for (var b = 0; b < overlaps.Fields.Length; b++)
        {
            var m = overlaps.Fields[b];
            chain.Gather(probes, GridMap.Constant(0), x);
            for (var n = 0; n < Powers; n += 2)
                chain.MultiplyAdjoint(m, x, y).Multiply(m, y, x);
            chain.DiagonalOfProduct(x, x, before).MultiplyAdjoint(m, x, y).DiagonalOfProduct(y, y, after)
                .Combine(LargestUsual * LargestUsual, before, -1, after, margins.View.Row(b));
        }

        chain.Run();
        var (minima, worst) = (executor.Minimum(margins), 0);
        for (var n = 1; n < minima.Length; n++)
            worst = minima[n].Real < minima[worst].Real || double.IsNaN(minima[n].Real) ? n : worst;
        if (minima[worst].Real >= 0)
            return null;

        var (pair, k) = (worst % overlaps.Fields.Length, (int)minima[worst].Imaginary);
        var largest = Of(executor, overlaps.Fields[pair], k)[0];
        var error = fault(k, FormattableString.Invariant(
            $"the overlap for the step {overlaps.Neighbours.Steps[pair]} has a singular value of {largest:0.###}. ")
            + "Overlaps of normalised states have none above 1, so the data are damaged, or the states are not orthonormal or lack their "
            + "augmentation.");
        return largest <= LargestCredible ? $"{error.Message} The spreads will be too small." : throw error;
    }
}
