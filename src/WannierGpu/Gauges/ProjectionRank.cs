namespace WannierGpu.Gauges;

/// <summary>How nearly a set of projections A(k) loses rank.</summary>
/// <param name="Smallest">The smallest singular value of any A(k).</param>
/// <param name="Point">The k-point that has it.</param>
/// <param name="Largest">The largest of any A(k), which sets the scale: trial orbitals need not be normalised.</param>
internal sealed record ProjectionRank(double Smallest, int Point, double Largest)
{
    /// <summary>Below this ratio the gauge A (A†A)^(−1/2) turns so fast near that point that no grid in use resolves it.</summary>
    private const double Lost = 1e-3;

    public bool IsLost => !(Smallest > Lost * Largest);

    public static ProjectionRank Of(Executor executor, Batch projections)
    {
        var size = projections.Columns;
        using var squares = executor.NewBatch(projections.Layout, 1, size);
        var chain = executor.For(projections.Layout);
        var gram = chain.Scratch(size, size);
        chain.MultiplyAdjoint(projections, projections, gram).Diagonalise(gram, squares).Run();

        var (smallest, largest) = (executor.Minimum(squares.View.Column(0))[0], executor.ElementBounds(squares, 0).Largest);
        return new ProjectionRank(Math.Sqrt(Math.Max(smallest.Real, 0)), (int)smallest.Imaginary, Math.Sqrt(largest));
    }
}
