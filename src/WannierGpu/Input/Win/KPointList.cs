namespace WannierGpu.Input.Win;

/// <summary>
/// The k-points in the order of the user's files, and their places on the grid. A listed point may be any periodic image of its grid
/// point: the Bloch states, and so every matrix, are the same at both.
/// </summary>
internal sealed class KPointList
{
    /// <summary>A point, its place in steps, and its entry in the map.</summary>
    public const int BytesPerPoint = 24 + 12 + 4;

    /// <summary>The furthest a place may be from the origin, so that sums and differences of places fit 32 bits.</summary>
    public const int MaxSteps = 1 << 28;

    /// <summary>Two points that are each cut off at four decimals can be this far from a whole number of steps apart.</summary>
    private const double Typed = 2.01e-4;

    /// <summary>Grids are shifted by halves, thirds, quarters or eighths of a step.</summary>
    private const int MaxDenominator = 12;

    private readonly Vec3[] _points;
    private readonly Int3[] _places;
    private readonly int[] _listed;

    /// <summary>The points of a grid in its own order, which is also Wannier90's usual one.</summary>
    public KPointList(KGrid grid)
        : this(grid, new Vec3[grid.Count])
    {
        IsGenerated = true;
        for (var k = 0; k < _points.Length; k++)
            (_points[k], _places[k], _listed[k]) = (grid[k], grid.Coordinates(k), k);
    }

    private KPointList(KGrid grid, Vec3[] points) =>
        (Grid, _points, _places, _listed) = (grid, points, new Int3[grid.Count], new int[grid.Count]);

    /// <summary>The grid. Its origin is its first point in [0, 1)³, whatever the order of the list.</summary>
    public KGrid Grid { get; }

    /// <summary>The points as typed, in reciprocal vectors.</summary>
    public IReadOnlyList<Vec3> Points => _points;

    public int Count => _points.Length;

    /// <summary>Whether the order was assumed, not read.</summary>
    public bool IsGenerated { get; }

    /// <summary>Finds the grid that <paramref name="points"/> form. <paramref name="fault"/> makes the error for a stray point.</summary>
    public static KPointList Match(Int3 size, Vec3[] points, Func<int, string, InputException> fault)
    {
        var grid = new KGrid(size, new Vec3(Origin(0), Origin(1), Origin(2)));
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Length, grid.Count);
        var list = new KPointList(grid, points);
        for (var k = 0; k < points.Length; k++)
            list._listed[k] = -1;
        for (var k = 0; k < points.Length; k++)
        {
            var offset = points[k] - grid.Origin;
            list._places[k] = new Vec3(offset.X * size.X, offset.Y * size.Y, offset.Z * size.Z).Round();
            ref var listed = ref list._listed[list.GridIndex(k)];
            if (listed >= 0)
                throw fault(k, $"k-point {k + 1}, {points[k]}, repeats k-point {listed + 1}, so the list is not the full grid {size}.");
            listed = k;
        }

        return list;

        double Origin(int axis) => OriginAlong(axis, size, points, fault);
    }

    /// <summary>The grid's index of the point at <paramref name="listed"/> in the list. Both count from 0.</summary>
    public int GridIndex(int listed) => Grid.Index(_places[listed]);

    /// <summary>The place in the list of the grid's point <paramref name="index"/>.</summary>
    public int ListedIndex(int index) => _listed[index];

    /// <summary>A listed point in steps from the grid's origin, not brought back into the zone.</summary>
    public Int3 Place(int listed) => _places[listed];

    /// <summary>A listed point without the rounding with which it was typed.</summary>
    public Vec3 Exact(int listed) => Grid.Origin + Grid.Fraction(_places[listed]);

    private static double OriginAlong(int axis, Int3 size, Vec3[] points, Func<int, string, InputException> fault)
    {
        // In steps: how far the points lie from the lattice through the first one, and the last decimal place that they use.
        var n = size[axis];
        var first = points[0][axis] * n;
        double low = 0, high = 0, decimals = 1e4, least = 1;
        for (var k = 0; k < points.Length; k++)
        {
            var x = points[k][axis];
            var miss = FromWhole(x * n - first);
            if (Math.Abs(miss) > Math.Min(Typed * n, 0.2) || Math.Abs(x * n) > MaxSteps)
            {
                throw fault(k, $"k-point {k + 1}, {points[k]}, is not on the grid {size} through the first, {points[0]}. " +
                    "Check mp_grid, and give the points in reciprocal vectors, to four decimals or more.");
            }

            (low, high, least) = (Math.Min(low, miss), Math.Max(high, miss), Math.Min(least, x - Math.Floor(x)));
            while (decimals < 1e7 && Math.Abs(FromWhole(x * decimals)) > 1e-6)
                decimals *= 10;
        }

        // The simplest fraction of a step that the typed digits allow, or else the least coordinate as it stands.
        var shift = first + (low + high) / 2;
        var doubt = Math.Max(high - low, 0.99 * n / decimals);
        for (var q = 1; q <= MaxDenominator; q++)
        {
            if (Math.Abs(FromWhole(shift * q)) <= doubt * q)
                return ((long)Math.Round(shift * q) % q + q) % q / ((double)q * n);
        }

        return least;
    }

    private static double FromWhole(double x) => x - Math.Round(x);
}
