using WannierGpu.Input.Setup;
using WannierGpu.Input.Win;
using static WannierGpu.Input.Checkpoint.CheckpointLayout;

namespace WannierGpu.Input.Checkpoint;

/// <summary>The record of overlaps in a .chk, and the parts of the spread that follow from it.</summary>
internal static class CheckpointOverlaps
{
    /// <summary>An overlap of normalised states is at most 1, and approximate augmentation adds only a little.</summary>
    private const double LargestOverlap = 2;

    /// <summary>M(k + b, −b) and M(k, b)† differ by the DFT interface's noise; in the wrong order, by about |b| times a bond.</summary>
    private const double Adjoined = 1e-2;

    /// <summary>Each link is in the file from both ends. That the two agree shows that the neighbours are in the order assumed.</summary>
    public static Overlaps Read(RecordReader file, WinFile win, Neighbours neighbours, NeighbourOrder order)
    {
        var (kPoints, size) = (win.KPoints, win.NumWann);
        var overlaps = new Overlaps(neighbours, size);
        var seen = Array.ConvertAll(overlaps.Fields, field => new bool[field.Count]);
        var (matrix, adjoint) = (new Complex[size * size], new Complex[size * size]);
        file.Begin((long)kPoints.Count * order.Count * matrix.Length * ComplexBytes, "the overlaps");
        for (var k = 0; k < kPoints.Count; k++)
        {
            foreach (var link in order.At(k))
            {
                file.Read<Complex>(matrix);
                if (!Array.TrueForAll(matrix, element => Squared(element) <= LargestOverlap * LargestOverlap))
                    throw file.Error($"an overlap at k-point {k + 1} is far above 1, or not a number. The file is damaged.");
                if (link.IsBackward)
                    Adjoint(matrix, adjoint, size);

                var (forward, point) = link.IsBackward ? (adjoint, kPoints.GridIndex(link.To)) : (matrix, kPoints.GridIndex(k));
                var held = overlaps[link.Pair][point];
                if (seen[link.Pair][point] && !Agree(held, forward))
                {
                    throw file.Error($"the overlaps between k-points {k + 1} and {link.To + 1} differ in the two directions. The file is " +
                        $"damaged, or its neighbours are not in the order that Wannier90 3.1 gives for {win.Path}.");
                }

                forward.CopyTo(held);
                seen[link.Pair][point] = true;
            }
        }

        return overlaps;
    }

    /// <summary>The file has only each function's spread. Ω_I and Ω_OD are sums of |M|², and Ω_D is the rest.</summary>
    public static Spread SpreadOf(Overlaps overlaps, Vec3[] centres, double[] spreads)
    {
        double invariant = 0, offDiagonal = 0;
        for (var b = 0; b < overlaps.Neighbours.Count; b++)
        {
            var (field, weight) = (overlaps[b], 2 * overlaps.Neighbours.Weights[b]);
            double all = SumOfSquares(field.Values), diagonal = 0;
            for (var k = 0; k < field.Count; k++)
            {
                for (var n = 0; n < field.Rows; n++)
                    diagonal += Squared(field[k, n, n]);
            }

            invariant += weight * (field.Rows - all / field.Count);
            offDiagonal += weight * (all - diagonal) / field.Count;
        }

        return new Spread(invariant, Math.Max(0, spreads.Sum() - invariant - offDiagonal), offDiagonal, centres, spreads);
    }

    public static double SumOfSquares(ReadOnlySpan<Complex> values)
    {
        var sum = 0.0;
        foreach (var value in values)
            sum += Squared(value);
        return sum;
    }

    private static bool Agree(ReadOnlySpan<Complex> a, ReadOnlySpan<Complex> b)
    {
        var worst = 0.0;
        for (var i = 0; i < a.Length; i++)
            worst = Math.Max(worst, Squared(a[i] - b[i]));
        return worst <= Adjoined * Adjoined;
    }

    private static double Squared(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;
}
