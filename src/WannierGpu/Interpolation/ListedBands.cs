using System.Runtime.InteropServices;

namespace WannierGpu.Interpolation;

/// <summary>The bands of a series at listed points.</summary>
internal static class ListedBands
{
    /// <summary>The most plane waves that are held at once.</summary>
    private const int MostWaves = 1 << 22;

    /// <summary>The energies at [point × functions + n], and each state's weight on some functions, which count from 1.</summary>
    public static (double[] Energies, double[]? Weights) Of(Executor executor, LatticeSeries series, Vec3[] points, int[] projected)
    {
        var (size, terms) = (series.Size, series.Vectors.Length);
        var (energies, weights) = (new double[points.Length * size], projected.Length > 0 ? new double[points.Length * size] : null);
        var components = new Complex[3 * terms];
        for (var n = 0; n < components.Length; n++)
            components[n] = series.Vectors[n / 3][n % 3];
        using Batch vectors = executor.NewTable(3, terms, components), coefficients = executor.NewTable(size * size, terms, series.Operators[0].Values);
        using var chosen = executor.NewRows(Layout.Single, [.. Enumerable.Range(1, size).Select(n => projected.Contains(n) ? 1.0 : 0.0)]);
        for (int first = 0, most = Math.Max(32, MostWaves / Math.Max(terms, size * size)); first < points.Length; first += most)
        {
            var layout = executor.LanesAcross(Math.Min(most, points.Length - first), size) with { Block = 1 };
            using var listed = executor.NewRows(layout, MemoryMarshal.Cast<Vec3, double>(points.AsSpan(first, layout.Count)));
            using Batch values = executor.NewBatch(layout, 1, size), shares = executor.NewBatchLike(values);
            var chain = executor.For(layout);
            Matrices h = chain.Scratch(size, size), states = weights is null ? default : chain.Scratch(size, size);
            chain.SumSeries(vectors, coefficients, listed, h).Diagonalise(h, values, states);
            (weights is null ? chain : chain.MultiplyElements(states, chain.Repeated(chosen).Transposed, h).DiagonalOfProduct(h, h, shares)).Run();
            executor.DownloadReal(values).CopyTo(energies, first * size);
            if (weights is not null)
                executor.DownloadReal(shares).CopyTo(weights, first * size);
        }

        return (energies, weights);
    }
}
