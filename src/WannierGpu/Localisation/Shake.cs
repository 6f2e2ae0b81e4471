using WannierGpu.Gauges;

namespace WannierGpu.Localisation;

/// <summary>
/// A seeded random turn of a gauge, which breaks every symmetry that it has. A descent from there returns to a minimum, and leaves a
/// saddle.
/// </summary>
internal static class Shake
{
    /// <summary>In radians, the largest element of the turn: within the valley of a minimum, and far above the noise in any data.</summary>
    private const double Angle = 0.25;

    /// <summary>The preconditioner weighs the noise towards the soft modes, which mix near functions and are those that can fall.</summary>
    public static Batch Of(Batch gauge, RotatedOverlaps overlaps, Evaluation at, int attempt, bool real)
    {
        var (bands, size) = (overlaps.Bands, overlaps.Size);
        using var space = overlaps.OpenSpace();
        using Batch noise = bands.NewField(size, size), turn = bands.NewField(space.Dimension, 1);
        noise.Upload(new Random(attempt).Gaussian(gauge.Count * size * size));
        (real ? bands.Chain().RealPart(noise, noise) : bands.Chain()).Pack(noise, turn).Run();
        space.Adapt(at);
        space.Precondition(turn);

        var (bounds, shaken) = (bands.Executor.ElementBounds(turn, 0), bands.Executor.NewBatchLike(gauge));
        space.Advance(gauge, turn, bounds.Largest > 0 ? Angle / bounds.Largest : 0, Math.Sqrt(bounds.SumOfSquares), shaken);
        return shaken;
    }
}
