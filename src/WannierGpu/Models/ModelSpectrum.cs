using WannierGpu.Kernels;
using WannierGpu.Topology;

namespace WannierGpu.Models;

/// <summary>The energies of the chosen bands over a grid, and the smallest gap around them.</summary>
internal sealed class ModelSpectrum(ModelBands bands, KGrid grid)
{
    /// <summary>
    /// A gap below this share of the whole spectrum's width is a degeneracy. Hoppings printed to six decimals split one by about 10⁻⁶ of
    /// it.
    /// </summary>
    private const double Degenerate = 1e-5;

    /// <summary>The k-points whose eigenvalues are on the host at once.</summary>
    private const int Piece = 1 << 14;

    private double _lowest = double.PositiveInfinity, _highest = double.NegativeInfinity;

    /// <summary>In eV, at [k × bands + n].</summary>
    public double[] Energies { get; } = new double[checked(grid.Count * bands.Count)];

    /// <summary>Null if the model has no other bands.</summary>
    public BandGap? Gap { get; private set; }

    /// <summary>Why no Chern number can be given, if the chosen bands touch another.</summary>
    public ChernNumbers? Doubt => Gap is { } gap && gap.Energy <= Degenerate * (_highest - _lowest)
        ? ChernNumbers.Doubted($"bands {gap.Below + 1} and {gap.Below + 2} touch at k = {gap.Point}, with a gap of {gap.Energy:0.0e0} eV")
        : null;

    /// <summary>
    /// Takes in the rows of all eigenvalues from <paramref name="offset"/> on, which belong to the points from <paramref name="first"/> on.
    /// </summary>
    public void Add(Executor executor, Batch values, int offset, int first, int count)
    {
        for (var done = 0; done < count; done += Piece)
        {
            var length = Math.Min(Piece, count - done);
            using var piece = executor.Gather(values, GridMap.Line(length, 1, offset + done), values.Layout with { Count = length });
            var rows = piece.Download();
            for (var n = 0; n < length; n++)
            {
                var k = first + done + n;
                var row = rows.AsSpan(n * values.Columns, values.Columns);
                (_lowest, _highest) = (Math.Min(_lowest, row[0].Real), Math.Max(_highest, row[^1].Real));
                for (var band = 0; band < bands.Count; band++)
                    Energies[k * bands.Count + band] = row[bands.First + band].Real;
                for (var below = bands.First - 1; below < Math.Min(bands.First + bands.Count, row.Length - 1); below += bands.Count)
                {
                    if (below >= 0 && (Gap is null || row[below + 1].Real - row[below].Real < Gap.Energy))
                        Gap = new BandGap(row[below + 1].Real - row[below].Real, grid[k], below);
                }
            }
        }
    }
}
