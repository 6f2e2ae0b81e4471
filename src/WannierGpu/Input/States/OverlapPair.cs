using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace WannierGpu.Input.States;

/// <summary>
/// The overlaps along one pair ±b while a .mmn is read. M(k, b) arrives as itself, as M(k + b, −b) = M(k, b)†, or as both, and then
/// their mean is kept: a sum of two is the same in either order. Matrices come column by column, real and imaginary parts by turns.
/// </summary>
internal sealed class OverlapPair(Int3 step, int points, int bands)
{
    /// <summary>
    /// The most that an element may differ between the two. They agree to rounding in plane-wave codes and to about 10⁻² where
    /// augmentation or muffin-tin terms are approximated; matrices that do not belong together differ by the order of 1.
    /// </summary>
    public const double Mismatch = 0.1;

    private long[]? _forward;
    private long[]? _backward;

    /// <summary>The forward step b.</summary>
    public Int3 Step { get; } = step;

    public MatrixField Field { get; } = new(points, bands, bands);

    /// <summary>The line on which each k-point's matrix came along b or −b, or 0. Null until that direction is expected.</summary>
    public long[]? Lines(bool forward) => forward ? _forward : _backward;

    public void Expect(bool forward) => (forward ? ref _forward : ref _backward) = new long[points];

    public void Set(int k, double[] matrix, bool forward)
    {
        var held = Parts(k);
        var (down, across, conjugate) = (Down(forward), Down(!forward), forward ? 1.0 : -1.0);
        for (int column = 0, to = 0; column < bands; column++)
        {
            for (int row = 0, from = column * across; row < bands; row++, from += down, to += 2)
                (held[to], held[to + 1]) = (matrix[from], conjugate * matrix[from + 1]);
        }
    }

    /// <summary>Replaces the matrix held by the mean of the two, and returns the largest difference between their elements.</summary>
    public double Average(int k, double[] matrix, bool forward)
    {
        var held = Parts(k);
        var (down, across, conjugate) = (Down(forward), Down(!forward), forward ? 1.0 : -1.0);
        var worst = 0.0;
        for (int column = 0, to = 0; column < bands; column++)
        {
            for (int row = 0, from = column * across; row < bands; row++, from += down, to += 2)
            {
                var (re, im) = (matrix[from], conjugate * matrix[from + 1]);
                var square = (held[to] - re) * (held[to] - re) + (held[to + 1] - im) * (held[to + 1] - im);
                if (square > worst)
                    worst = square;
                (held[to], held[to + 1]) = (0.5 * (held[to] + re), 0.5 * (held[to + 1] + im));
            }
        }

        return Math.Sqrt(worst);
    }

    /// <summary>The stride down a column of a matrix as it is, or of its transpose.</summary>
    private int Down(bool forward) => forward ? 2 : 2 * bands;

    private Span<double> Parts(int k) => MemoryMarshal.CreateSpan(ref Unsafe.As<Complex, double>(ref Field[k][0]), 2 * bands * bands);
}
