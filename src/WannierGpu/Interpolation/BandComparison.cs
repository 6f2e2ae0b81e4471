namespace WannierGpu.Interpolation;

/// <summary>Interpolated bands against true ones.</summary>
internal static class BandComparison
{
    /// <summary>The estimate, with what was measured added to it.</summary>
    public static BandError Measure(BandError error, TrueBands bands, HoppingSeries series, Executor executor, BandWindow window)
    {
        var interpolated = series.Energies(executor, bands.Points).Chunk(series.Size).ToArray();
        var measured = Against(bands.Energies);
        return bands.OtherSpin is { } other && Against(other) is var nearer && nearer.Measured < measured.Measured ? nearer : measured;

        BandError Against(IReadOnlyList<IReadOnlyList<double>> energies)
        {
            var (compared, squares, weights) = (new ComparedPoint[energies.Count], 0.0, 0.0);
            for (var k = 0; k < compared.Length; k++)
            {
                double[] exact = [.. energies[k].Order()];
                var first = window.Compare(exact, interpolated[k], ref squares, ref weights);
                compared[k] = new ComparedPoint(bands.Points[k], exact[first..], interpolated[k]);
            }

            // With no state in the window there is nothing to measure.
            return error with { Measured = weights >= 0.5 ? BandWindow.Distance(squares, weights) : null, Comparison = compared };
        }
    }
}
