using WannierGpu.Topology;

namespace WannierGpu.Models;

/// <summary>The energies of the chosen bands over a grid, and the smallest gap around them.</summary>
internal sealed class ModelSpectrum(ModelBands bands, KGrid grid)
{
    /// <summary>
    /// A gap below this share of the largest hopping is a degeneracy. Hoppings printed to six decimals split one by about 10⁻⁵ of it.
    /// On-site energies do not count, since a very high one is the usual way to remove an orbital.
    /// </summary>
    private const double Degenerate = 1e-4;

    /// <summary>So is a gap below this share of the largest energy, which is the eigensolver's rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The k-points whose eigenvalues are on the host at once.</summary>
    private const int Piece = 1 << 14;

    private double _largest;

    /// <summary>In eV, at [k × bands + n].</summary>
    public double[] Energies { get; } = new double[checked(grid.Count * bands.Count)];

    /// <summary>Null if the model has no other bands.</summary>
    public BandGap? Gap { get; private set; }

    /// <summary>Why no Chern number can be given, if the chosen bands touch another, on the grid or near its smallest gap.</summary>
    public ChernNumbers? Doubt(ModelStates states) =>
        Gap is not null && GapSearch.Closing(states, grid, Gap, Degenerate * LargestHopping() + Rounding * _largest) is { } gap
            ? ChernNumbers.Doubted(
                $"bands {gap.Below + 1} and {gap.Below + 2} touch at k = {gap.Point}, with a gap of {gap.Energy:0.0e0} eV")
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
                _largest = Math.Max(_largest, Math.Max(-row[0].Real, row[^1].Real));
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

    private double LargestHopping()
    {
        var (model, largest) = (bands.Model, 0.0);
        for (var r = 0; r < model.Vectors.Length; r++)
        {
            var elements = model.Matrices[r];
            for (var n = 0; n < elements.Length; n++)
            {
                if (model.Vectors[r] != default || n % (model.Orbitals + 1) != 0)
                    largest = Math.Max(largest, Math.Max(Math.Abs(elements[n].Real), Math.Abs(elements[n].Imaginary)));
            }
        }

        return largest;
    }
}
