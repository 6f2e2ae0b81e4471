namespace WannierGpu.Kernels;

/// <summary>
/// How a batch lies in memory: in tiles of <paramref name="Interleave"/> matrices, with the matrix index innermost and the real and
/// imaginary parts apart. One element of a tile is then one SIMD register on the CPU, and one coalesced access on a GPU.
/// </summary>
/// <param name="Count">The number of matrices. The last tile may have idle lanes, whose contents mean nothing.</param>
/// <param name="Interleave">A power of two. With 1, each matrix lies row by row, and products take their lanes along a row.</param>
/// <param name="Block">The number of tiles that a CPU thread takes through a whole <see cref="Chain"/> before it goes on to others.</param>
internal readonly record struct Layout(int Count, int Interleave, int Block = 1)
{
    /// <summary>One matrix, such as a table of coefficients that every lane reads.</summary>
    public static Layout Single => new(1, 1);

    public int Tiles => (Count - 1) / Interleave + 1;
}
