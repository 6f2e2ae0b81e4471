namespace WannierGpu.Interpolation;

/// <summary>The energies, in eV, at which interpolated bands are judged.</summary>
/// <param name="Floor">The states below it may be missing from the functions, and do not count.</param>
/// <param name="Top">Where the weight of a state has fallen to a half.</param>
internal sealed record BandWindow(double Floor, double Top)
{
    /// <summary>The width of the Fermi function that weighs the states, as Qiao, Pizzi and Marzari (2023) have it.</summary>
    private const double Smearing = 0.1;

    /// <summary>A Fermi energy that is printed as the top of the valence bands may be rounded to this far below it.</summary>
    private const double Rounding = 5e-3;

    /// <summary>How far a band can dip between the points of a grid.</summary>
    private const double Dip = 0.5;

    public static BandWindow Of(BandAccuracy accuracy, IReadOnlyList<double> energies, int points, Entanglement? windows)
    {
        var (lowest, highest) = EnergyWindow.Around(energies);
        var floor = Math.Max(lowest - Dip, Math.Max(windows?.Outer.Min ?? lowest - Dip, windows?.Frozen?.Min ?? lowest - Dip));
        return new BandWindow(floor, accuracy.FermiEnergy is { } fermi
            ? Reference(fermi, energies, points) + accuracy.UpTo
            : Math.Min(highest, Math.Min(windows?.Outer.Max ?? highest, windows?.Frozen?.Max ?? highest)));
    }

    /// <summary>
    /// Adds the errors at one point. The first interpolated state is matched with whichever true one fits best, of those up to the first
    /// above the floor, and that one's index is returned.
    /// </summary>
    public int Compare(ReadOnlySpan<double> exact, ReadOnlySpan<double> interpolated, ref double squares, ref double weights)
    {
        var (best, bestSquares, bestWeights) = (0, 0.0, 0.0);
        for (var first = 0; first < exact.Length && (first == 0 || exact[first - 1] < Floor); first++)
        {
            double sum = 0, total = 0;
            Add(exact[first..], interpolated, ref sum, ref total);
            if (bestWeights == 0 || sum * bestWeights < bestSquares * total)
                (best, bestSquares, bestWeights) = (first, sum, total);
        }

        (squares, weights) = (squares + bestSquares, weights + bestWeights);
        return best;
    }

    /// <summary>The band distance in meV, from the sums of <see cref="Compare"/>.</summary>
    public static double Distance(double squares, double weights) => weights > 0 ? 1000 * Math.Sqrt(squares / weights) : 0;

    /// <summary>The band distance in meV between two lists of energies, state for state.</summary>
    public double Distance(double[] first, double[] second)
    {
        double squares = 0, weights = 0;
        Add(first, second, ref squares, ref weights);
        return Distance(squares, weights);
    }

    /// <summary>A Fermi function that falls to a half at <paramref name="above"/> the top.</summary>
    public double Weight(double energy, double above = 0, double width = Smearing) =>
        1 / (1 + Math.Exp(Math.Min((energy - Top - above) / width, 700)));

    /// <summary>Adds the weighted squares of the errors, state for state, and the weights.</summary>
    private void Add(ReadOnlySpan<double> exact, ReadOnlySpan<double> interpolated, ref double squares, ref double weights)
    {
        for (var n = 0; n < Math.Min(interpolated.Length, exact.Length); n++)
        {
            var weight = exact[n] < Floor ? 0 : Math.Sqrt(Weight(exact[n]) * Weight(interpolated[n]));
            (squares, weights) = (squares + weight * (interpolated[n] - exact[n]) * (interpolated[n] - exact[n]), weights + weight);
        }
    }

    /// <summary>The Fermi energy, or the bottom of the bands above it if every point has as many below it.</summary>
    private static double Reference(double fermi, IReadOnlyList<double> energies, int points)
    {
        var (bands, filled, bottom) = (energies.Count / points, -1, double.PositiveInfinity);
        for (var k = 0; k < points; k++)
        {
            var below = 0;
            for (var n = k * bands; n < (k + 1) * bands; n++)
                (below, bottom) = energies[n] < fermi + Rounding ? (below + 1, bottom) : (below, Math.Min(bottom, energies[n]));
            if (k > 0 && below != filled)
                return fermi;
            filled = below;
        }

        return filled < bands ? bottom : fermi;
    }
}
