namespace WannierGpu.Gauges;

/// <summary>The nearest matrices with orthonormal columns, even to some that have lost rank.</summary>
internal static class Completion
{
    /// <summary>Far below any singular value that means something, and far above those that Löwdin's method gives up on.</summary>
    private const double Nudge = 1e-7;

    /// <summary>Where a matrix has lost rank, a little of a seeded random one decides how its frame is completed.</summary>
    public static void Unitary(ResidentOverlaps overlaps, Batch frames, bool real)
    {
        var (executor, random) = (overlaps.Executor, new Random(0));
        while (!executor.Orthonormalise(frames).Converged)
        {
            if (!double.IsFinite(executor.ElementBounds(frames, 0).SumOfSquares))
                throw new ArithmeticException("A gauge is not finite.");
            using var table = executor.NewTable(frames.Rows, frames.Columns, random.Gaussian(frames.Rows * frames.Columns));
            var chain = overlaps.Chain();
            var noise = chain.Repeated(table);
            (real ? chain.RealPart(noise, noise) : chain).Combine(1, frames, Nudge, noise, frames).Run();
        }
    }
}
