namespace WannierGpu.Models;

/// <summary>
/// The grid on which a model's integers are checked. A coarse grid can miss a whole turn of the states between its points and look
/// perfectly smooth, which nothing measured on that grid can reveal.
/// </summary>
internal static class ConfirmingGrid
{
    /// <summary>
    /// The points along each axis of a line or a plane, and of a full grid, that are taken to be enough. They cost milliseconds to a
    /// second.
    /// </summary>
    private const int EnoughInAPlane = 48, EnoughInSpace = 16;

    /// <summary>
    /// The smallest multiple of <paramref name="size"/> that is fine enough, so that its points stay points. It is the same grid if that
    /// is fine already, and even where <paramref name="mustBeEven"/> asks for the points that Z2 needs.
    /// </summary>
    public static Int3 For(Int3 size, bool mustBeEven)
    {
        var sampled = (size.X > 1 ? 1 : 0) + (size.Y > 1 ? 1 : 0) + (size.Z > 1 ? 1 : 0);
        return new Int3(Along(size.X), Along(size.Y), Along(size.Z));

        int Along(int points)
        {
            var enough = sampled < 3 ? EnoughInAPlane : EnoughInSpace;
            var finer = (enough + points - 1) / points * points;
            return points == 1 ? 1 : !mustBeEven || finer % 2 == 0 ? finer : finer + (finer > points ? points : 1);
        }
    }
}
