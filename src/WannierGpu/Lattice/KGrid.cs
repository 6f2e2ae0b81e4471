namespace WannierGpu;

/// <summary>
/// A regular grid over the Brillouin zone. Point (i, j, l) lies at <see cref="Origin"/> + (i/N₁, j/N₂, l/N₃), in reciprocal
/// vectors, and has the index (i N₂ + j) N₃ + l. Everything that is given per k-point is in the order of that index.
/// </summary>
public sealed class KGrid
{
    /// <summary>The most k-points in a grid: a thousand times the densest in use, with indices that fit 32 bits.</summary>
    internal const int MaxCount = 1 << 30;

    /// <summary>
    /// A grid of <paramref name="size"/> points, the first at <paramref name="origin"/>. A direction that is not sampled has size 1.
    /// </summary>
    /// <exception cref="InputException">A size is not positive, or there are more than 2³⁰ points.</exception>
    public KGrid(Int3 size, Vec3 origin = default)
    {
        if (size.X < 1 || size.Y < 1 || size.Z < 1 || (double)size.X * size.Y * size.Z > MaxCount)
            throw new InputException(
                $"A grid needs at least one point along each axis and at most {MaxCount} in all, but its size is {size}.");
        if (!origin.IsFinite)
            throw new InputException($"The grid's origin {origin} is not finite.");

        Size = size;
        Origin = origin;
    }

    /// <summary>The number of points along each reciprocal vector.</summary>
    public Int3 Size { get; }

    /// <summary>The first point, in reciprocal vectors.</summary>
    public Vec3 Origin { get; }

    /// <summary>The number of points.</summary>
    public int Count => Size.X * Size.Y * Size.Z;

    /// <summary>Point <paramref name="index"/>, in reciprocal vectors.</summary>
    public Vec3 this[int index] => Origin + Fraction(Coordinates(index));

    /// <summary>
    /// The index of the point <paramref name="step"/> away from point <paramref name="index"/>, brought back into the zone.
    /// </summary>
    public int Neighbour(int index, Int3 step) => Index(Coordinates(index) + step);

    internal Int3 Coordinates(int index) => new(index / (Size.Y * Size.Z), index / Size.Z % Size.Y, index % Size.Z);

    /// <summary>The index of any periodic image of a point.</summary>
    internal int Index(Int3 point) => (Wrap(point.X, Size.X) * Size.Y + Wrap(point.Y, Size.Y)) * Size.Z + Wrap(point.Z, Size.Z);

    /// <summary>A step on the grid, in reciprocal vectors.</summary>
    internal Vec3 Fraction(Int3 step) => new((double)step.X / Size.X, (double)step.Y / Size.Y, (double)step.Z / Size.Z);

    private static int Wrap(int i, int n) => (uint)i < (uint)n ? i : (i % n + n) % n;
}
