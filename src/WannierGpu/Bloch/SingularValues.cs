using MathNet.Numerics.LinearAlgebra;

namespace WannierGpu.Bloch;

/// <summary>Singular values of single overlap matrices, for checks and messages.</summary>
internal static class SingularValues
{
    /// <summary>Overlaps of normalised states have singular values up to 1. Ultrasoft and PAW data exceed that by a few per cent.</summary>
    private const double LargestCredible = 1.2;

    /// <summary>Four squarings of M†M raise each singular value to the 32nd power, so that a large one dominates the elements.</summary>
    private const int Squarings = 4;

    /// <summary>The singular values of matrix k of a batch, descending; NaN if it is not finite.</summary>
    public static double[] Of(Executor executor, Matrices batch, int k)
    {
        using var one = executor.Gather(batch, GridMap.Constant(k), Layout.Single);
        var values = one.Download();
        return Array.TrueForAll(values, value => value.Magnitude < Math.Sqrt(double.MaxValue))
            ? [.. Matrix<Complex>.Build.Dense(batch.Rows, batch.Columns, values).Svd(computeVectors: false).S.Select(value => value.Real)]
            : [double.NaN];
    }

    /// <exception cref="InputException">Some M(k, b) is not finite, or has a singular value well above 1.</exception>
    public static void RequireCredible(ResidentOverlaps overlaps, Func<int, string, InputException>? fault)
    {
        var (executor, size) = (overlaps.Executor, overlaps.Size);
        using var power = overlaps.NewField(size, size);
        for (var b = 0; b < overlaps.Fields.Length; b++)
        {
            var chain = overlaps.Chain();
            var spare = chain.Scratch(size, size);
            chain.MultiplyAdjoint(overlaps.Fields[b], overlaps.Fields[b], power);
            for (var n = 0; n < Squarings; n += 2)
                chain.Multiply(power, power, spare).Multiply(spare, spare, power);
            chain.Run();

            var (largest, k, _) = executor.ElementBounds(power.View.Diagonal, 0);
            if (largest <= Math.Pow(LargestCredible, 2 << Squarings))
                continue;

            var value = Of(executor, overlaps.Fields[b], k)[0];
            var cause = FormattableString.Invariant(
                $"the overlap for the step {overlaps.Neighbours.Steps[b]} has a singular value of {value:0.###}. ")
                + "Overlaps of normalised states have none above 1, so the data are damaged or the states are not orthonormal.";
            throw fault?.Invoke(k, cause) ?? new InputException($"At k = {overlaps.Grid[k]}, {cause}");
        }
    }
}
