namespace WannierGpu.Topology;

/// <summary>V = Q exp(iθ) Q† for each unitary matrix of a batch.</summary>
/// <remarks>
/// Q comes from the Hermitian matrix Re(exp(−iα) V). That mixes two eigenvectors only if their phases lie almost exactly
/// symmetrically about α, which shows in Q†VQ and is mended by another α.
/// </remarks>
internal sealed class UnitarySpectrum : IDisposable
{
    /// <summary>An off-diagonal element of Q†VQ this small changes a phase by its square at most.</summary>
    private const double Diagonal = 1e-8;

    private const int MostAttempts = 8;

    /// <summary>The golden angle, no multiple of which is near a simple fraction of a turn.</summary>
    private const double Angle = 2.399963229728653;

    public UnitarySpectrum(Executor executor, Batch unitary)
    {
        var size = unitary.Rows;
        Vectors = executor.NewBatchLike(unitary);
        using var rotated = executor.NewBatchLike(unitary);
        var attempt = 1;
        Complex[] eigenvalues;
        do
        {
            var chain = executor.For(unitary.Layout);
            var work = chain.Scratch(size, size);
            chain.HermitianPart(Complex.FromPolarCoordinates(1, attempt * Angle), unitary, work)
                .Diagonalise(work, chain.Scratch(1, size), Vectors)
                .Multiply(unitary, Vectors, work).MultiplyAdjoint(Vectors, work, rotated).Run();
            eigenvalues = executor.Download(rotated.View.Diagonal);
            executor.For(unitary.Layout).Fill(rotated.View.Diagonal, 0).Run();
        }
        while (executor.ElementBounds(rotated, 0).Largest > Diagonal && ++attempt <= MostAttempts);

        Phases = new double[eigenvalues.Length];
        for (var n = 0; n < Phases.Length; n++)
            Phases[n] = eigenvalues[n].Phase;
    }

    public Batch Vectors { get; }

    /// <summary>θ in [−π, π], at [matrix × size + column].</summary>
    public double[] Phases { get; }

    /// <summary>Adds 2π to the phases below the widest gap between them, so that the cut of the logarithm lies in that gap.</summary>
    public static void CutAtWidestGap(Span<double> phases)
    {
        var sorted = phases.ToArray();
        Array.Sort(sorted);
        var (lowest, widest) = (sorted[0], sorted[0] + Math.Tau - sorted[^1]);
        for (var n = 1; n < sorted.Length; n++)
        {
            if (sorted[n] - sorted[n - 1] > widest)
                (lowest, widest) = (sorted[n], sorted[n] - sorted[n - 1]);
        }

        foreach (ref var phase in phases)
            phase += phase < lowest ? Math.Tau : 0;
    }

    public void Dispose() => Vectors.Dispose();
}
