namespace WannierGpu.Kernels;

/// <summary>
/// An anti-Hermitian n×n matrix W, packed in a column of ⌈n²/2⌉ complex numbers: √2 Wᵢⱼ for each i &lt; j, then Im Wᵢᵢ in pairs.
/// That halves the memory and the Fourier transforms, and the real inner product of two columns is Re tr W†W′.
/// </summary>
internal static class Tangent
{
    /// <summary>The factor on the elements above the diagonal, each of which stands for two.</summary>
    public const double OffDiagonalScale = 1.4142135623730951;

    public static int Length(int size) => (size * size + 1) / 2;

    /// <summary>The place of element (i, j), with i &lt; j.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long Above(long i, long j) => (j * (j - 1) >> 1) + i;

    /// <summary>The place of element (i, i): the real part for even i, and the imaginary part for odd i.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long OnDiagonal(long i, long size) => Above(i >> 1, size);
}
