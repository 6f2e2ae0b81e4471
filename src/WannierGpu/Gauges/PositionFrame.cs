namespace WannierGpu.Gauges;

/// <summary>
/// A homotopy fixes the gauge only up to one constant unitary matrix, so each of its functions is spread over the whole cell. This chooses
/// that matrix to diagonalise a random combination of the operators exp(−ib·r) between the functions. If those commuted, as they would
/// for a complete set of states, the functions would then be as narrow as that gauge allows.
/// </summary>
internal static class PositionFrame
{
    /// <summary>Mixes the first columns of <paramref name="gauge"/>, whose overlaps have these sums over k.</summary>
    public static void Adopt(Batch gauge, int size, ResidentOverlaps bands, Complex[][] sums, Random random, bool real)
    {
        var (sum, factors) = (new Complex[size * size], random.Gaussian(sums.Length));
        for (var b = 0; b < factors.Length; b++)
        {
            for (var n = 0; n < sum.Length; n++)
                sum[n] += factors[b] / factors[b].Magnitude * bands.Neighbours.Weights[b] * sums[b][n / size * bands.Size + n % size];
        }

        using var host = new CpuExecutor(1, CpuExecutor.QuickestToStart);
        var (vectors, single) = (host.NewBatch(Layout.Single, size, size), host.For(Layout.Single));
        var hermitian = single.Scratch(size, size);
        single.HermitianPart(1, host.NewTable(size, size, sum), hermitian);
        (real ? single.RealPart(hermitian, hermitian) : single).Diagonalise(hermitian, single.Scratch(1, size), vectors).Run();
        bands.Mix(gauge.View.Block(0, 0, gauge.Rows, size), vectors.Download());
    }
}
