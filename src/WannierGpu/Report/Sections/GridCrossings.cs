namespace WannierGpu.Report.Sections;

/// <summary>The point <paramref name="Index"/> of a grid, met after <paramref name="Distance"/> Å⁻¹ along a path.</summary>
internal sealed record GridCrossing(double Distance, int Index);

/// <summary>Finds where a band path passes through the grid, so that the input's energies are known there.</summary>
internal static class GridCrossings
{
    /// <summary>A corner typed to four decimals is this near its point, in reciprocal vectors.</summary>
    private const double OnThePath = 1e-4;

    /// <summary>No sensible segment is longer than this many reciprocal vectors.</summary>
    private const double Longest = 100;

    public static IEnumerable<GridCrossing> Along(BandPath path, KGrid grid)
    {
        var corners = path.Points.Where(point => point.Label is not null).ToArray();
        return corners.Zip(corners.Skip(1)).Where(ends => ends.Second.Distance > ends.First.Distance)
            .SelectMany(ends => Between(ends.First, ends.Second, grid));
    }

    /// <summary>Tries each plane of the grid across the axis along which the segment goes furthest.</summary>
    private static IEnumerable<GridCrossing> Between(PathPoint from, PathPoint to, KGrid grid)
    {
        var (start, span, size) = (from.K - grid.Origin, to.K - from.K, grid.Size);
        var axis = Enumerable.Range(0, 3).MaxBy(n => Math.Abs(span[n]));
        var (low, high) = (start[axis] + Math.Min(span[axis], 0) - OnThePath, start[axis] + Math.Max(span[axis], 0) + OnThePath);
        if (start.Length + span.Length > Longest)
            yield break;

        for (var plane = Math.Ceiling(low * size[axis]); plane <= high * size[axis]; plane++)
        {
            var t = Math.Clamp((plane / size[axis] - start[axis]) / span[axis], 0, 1);
            var k = start + t * span;
            var nearest = new Vec3(k.X * size.X, k.Y * size.Y, k.Z * size.Z).Round();
            if ((k - grid.Fraction(nearest)).Length < 2 * OnThePath)
                yield return new GridCrossing(from.Distance + t * (to.Distance - from.Distance), grid.Index(nearest));
        }
    }
}
