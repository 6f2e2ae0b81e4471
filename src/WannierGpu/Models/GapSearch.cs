namespace WannierGpu.Models;

/// <summary>
/// Follows the smallest gap of a grid downhill, off the grid. Two Weyl points between the same planes, or a crossing in a chain, leave no
/// trace in the Berry phases.
/// </summary>
internal static class GapSearch
{
    /// <summary>Each box has this many points on either side of its centre.</summary>
    private const int Reach = 2;

    /// <summary>Twenty halvings resolve any crossing. The rest allow for moving along a valley.</summary>
    private const int MostBoxes = 60;

    /// <summary>A gap of at most <paramref name="closed"/> that lies downhill from <paramref name="gap"/>, if there is one.</summary>
    public static BandGap? Closing(ModelStates states, KGrid grid, BandGap gap, double closed)
    {
        int Side(int axis) => grid.Size[axis] > 1 ? 2 * Reach + 1 : 1;
        var box = new KGrid(new Int3(Side(0), Side(1), Side(2)));
        var (middle, spacing) = (box.Coordinates(box.Count / 2), 1.0 / Reach);
        for (var n = 0; n < MostBoxes && gap.Energy > closed; n++)
        {
            var corner = gap.Point - spacing * grid.Fraction(middle);
            var points = new SamplePoints(box.Map(), spacing, spacing, spacing, grid.Size.X, grid.Size.Y, grid.Size.Z);
            var gaps = Gaps(states, points with { Origin0 = corner.X, Origin1 = corner.Y, Origin2 = corner.Z }, box.Count, gap.Below);
            var (least, largest) = (box.Count / 2, 0.0);
            for (var k = 0; k < gaps.Length; k++)
                (least, largest) = (gaps[k] < gaps[least] - closed / 100 ? k : least, Math.Max(largest, gaps[k]));

            // Near a crossing, the gap varies across the box by more than its own size.
            if (gaps[least] > largest - gaps[least])
                return null;

            var move = box.Coordinates(least) - middle;
            gap = gap with { Energy = gaps[least], Point = gap.Point + spacing * grid.Fraction(move) };
            spacing /= Math.Max(Math.Abs(move.X), Math.Max(Math.Abs(move.Y), Math.Abs(move.Z))) < Reach ? 2 : 1;
        }

        return gap.Energy <= closed ? gap : null;
    }

    private static double[] Gaps(ModelStates states, SamplePoints points, int count, int below)
    {
        var (vectors, values) = states.Diagonalise(points, states.Executor.LanesAcross(count, states.Bands.Model.Orbitals));
        using (vectors)
        using (values)
        {
            var (pairs, gaps) = (states.Executor.DownloadReal(values.View.Block(0, below, 1, 2)), new double[count]);
            for (var k = 0; k < count; k++)
                gaps[k] = pairs[2 * k + 1] - pairs[2 * k];
            return gaps;
        }
    }
}
