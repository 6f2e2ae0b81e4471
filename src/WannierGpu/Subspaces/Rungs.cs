namespace WannierGpu.Subspaces;

/// <summary>The numbers of functions that may give good bands up to an energy, each with the widest frozen window that is safe.</summary>
internal static class Rungs
{
    /// <summary>With more functions than this share of the bands, too few are left over to make the subspace smooth.</summary>
    private const double LargestShare = 0.7;

    /// <summary>The window stops at this share of the way to where it would hold a state too many, to leave some freedom.</summary>
    private const double Reach = 0.8;

    /// <summary>In eV: with too few functions for the judged energies, the window stops this far below the state too many.</summary>
    private const double Room = 0.5;

    /// <summary>In eV. Levels this close are one degenerate level, which the window must not cut.</summary>
    private const double Degenerate = 2e-4;

    /// <summary>The last digit of a window's top, so that it can be written down as it is.</summary>
    private const int Decimals = 4;

    /// <summary>
    /// From the most states under <paramref name="top"/> at any point, or else only the number that <paramref name="given"/> has.
    /// </summary>
    /// <exception cref="InputException">There are too few bands above that energy.</exception>
    public static List<Entanglement> For(Entanglement given, IReadOnlyList<double> energies, int points, double top, bool spinors)
    {
        top = Math.Max(top, given.Frozen?.Max ?? top);
        var (bottoms, bands) = Bottoms(given.Outer, energies, points);
        var (step, fewest) = (spinors ? 2 : 1, 0);
        while (fewest < bottoms.Length && bottoms[fewest] <= top)
            fewest++;
        fewest = (Math.Max(fewest, 1) + step - 1) / step * step;
        if (given.Functions == 0 && fewest >= bands)
        {
            throw new InputException(FormattableString.Invariant($"There are too few bands: the functions must span the {fewest} or more ")
                + FormattableString.Invariant($"states up to {top:0.00} eV, and need others above them, but there are {bands}")
                + (bands < bottoms.Length ? " in the outer window. Widen it, or c" : ". C")
                + $"ompute at least {BandsFor(fewest)} bands.");
        }

        var (first, last) =
            given.Functions > 0 ? (given.Functions, given.Functions) : (fewest, Math.Max(fewest, Most(0, bands)));
        List<Entanglement> rungs = [];
        for (var n = first; n <= last; n += step)
        {
            var (own, next) = (bottoms[n - 1], n < bottoms.Length ? bottoms[n] : double.PositiveInfinity);
            var widest = next <= top ? next - Room : Math.Max(top, Math.Min(own - 1e-3, top + Reach * (next - top)));
            var frozen = new EnergyWindow(given.Frozen?.Min ?? double.NegativeInfinity, BetweenLevels(widest, energies));
            rungs.Add(given with { Functions = n, Frozen = frozen });
        }

        return rungs;
    }

    /// <summary>The number of functions, or the most that will be tried if it is 0.</summary>
    public static int Most(int functions, int bands) => functions > 0 ? functions : Math.Max(1, (int)(LargestShare * bands));

    /// <summary>The bands that leave room for a ladder from this many functions.</summary>
    public static int BandsFor(int functions) => 2 * functions + 6;

    /// <summary>The least energy of the first, second, … state in a window, and how many states it has at every point.</summary>
    private static (double[] Bottoms, int Everywhere) Bottoms(EnergyWindow outer, IReadOnlyList<double> energies, int points)
    {
        var (bottoms, row) = (new double[energies.Count / points], new double[energies.Count / points]);
        Array.Fill(bottoms, double.PositiveInfinity);
        var everywhere = row.Length;
        for (var k = 0; k < points; k++)
        {
            var count = 0;
            for (var n = k * row.Length; n < (k + 1) * row.Length; n++)
            {
                if (outer.Holds(energies[n]))
                    row[count++] = energies[n];
            }

            Array.Sort(row, 0, count);
            everywhere = Math.Min(everywhere, count);
            for (var n = 0; n < count; n++)
                bottoms[n] = Math.Min(bottoms[n], row[n]);
        }

        return (bottoms, everywhere);
    }

    /// <summary>The nearest energy below that has no level close to it, unless the grid is so dense that none is near.</summary>
    private static double BetweenLevels(double energy, IReadOnlyList<double> energies)
    {
        for (var tries = 0; tries < 50; tries++, energy -= Degenerate)
        {
            var clear = true;
            for (var n = 0; clear && n < energies.Count; n++)
                clear = Math.Abs(energies[n] - energy) > Degenerate;
            if (clear)
                break;
        }

        return Math.Round(energy, Decimals, MidpointRounding.ToNegativeInfinity);
    }
}
