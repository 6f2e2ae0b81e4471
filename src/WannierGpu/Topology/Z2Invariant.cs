namespace WannierGpu.Topology;

/// <summary>The Z2 indices of spinor bands with time reversal, or the reason why there are none. Exactly one of the two is null.</summary>
/// <param name="Values">[ν] for a plane, and [ν₀, ν₁, ν₂, ν₃] for a full grid.</param>
/// <param name="Reason">A sentence for the user.</param>
/// <remarks>
/// On the lines k = 0 and k = ½ the hybrid Wannier centres come in Kramers pairs, so their sum is defined modulo 2, not 1. The Berry flux
/// between the lines says how far that sum really moves, and ν is the parity of the difference. This is Fu and Kane's time-reversal
/// polarisation, and it needs no centre to be followed from one loop to the next.
/// </remarks>
internal sealed record Z2Invariant(int[]? Values, string? Reason)
{
    /// <summary>
    /// How far, in lattice vectors, centres that time reversal makes equal may differ. Models fitted without symmetry constraints
    /// reach a few 10⁻³.
    /// </summary>
    private const double EqualCentres = 0.01;

    /// <summary>The same for energies, as a share of the bands' range.</summary>
    private const double EqualEnergies = 1e-3;

    public static Z2Invariant Spinless => Absent($"it is defined only for Kramers pairs of spinors");

    public static Z2Invariant Absent(FormattableString cause) => new(null, $"No Z2 index: {FormattableString.Invariant(cause)}.");

    /// <summary>Why these bands can have no index, or null if they may.</summary>
    public static Z2Invariant? RuledOut(bool spinors, ChernNumbers chern) => !spinors ? Spinless
        : chern.Values is null ? Absent($"the bands are in doubt")
        : chern.Values != default(Int3) ? Absent($"time reversal does not hold, for a Chern number is not zero") : null;

    /// <summary>From ν on the planes at 0 and ½ across each axis.</summary>
    public static Z2Invariant OfPlanes(int[] nu) => (nu[0] ^ nu[1]) == (nu[2] ^ nu[3]) && (nu[0] ^ nu[1]) == (nu[4] ^ nu[5])
        ? new Z2Invariant([nu[0] ^ nu[1], nu[1], nu[3], nu[5]], null)
        : Absent($"the three axes disagree on the strong index, so the grid is too coarse to tell");

    /// <param name="flows">From <see cref="WilsonLoops.Measure(Links)"/>.</param>
    /// <param name="flux">Of bands whose Chern numbers are trusted and zero.</param>
    /// <param name="energies">At [k × bands + n], if they are known.</param>
    /// <param name="points">Where the points lie, if they are not evenly spaced.</param>
    public static Z2Invariant Measure(
        IReadOnlyList<WilsonFlow> flows, BerryFlux flux, IReadOnlyList<double>? energies, Vec3[]? points = null)
    {
        var grid = flux.Grid;
        if (grid.SampledAxes().Length < 2)
            return Absent($"it needs a grid in two or three dimensions");
        if (flows[0].Centres[0].Length % 2 == 1)
            return Absent($"an odd number of bands cannot form Kramers pairs");
        if (!Suits(grid))
            return Absent($"the grid must hold Γ and have an even number of points along each sampled axis");
        var unpaired = UnpairedEnergy(grid, energies) ?? flows.Select(flow => UnpairedCentre(grid, flow)).FirstOrDefault(n => n.HasValue);
        if (unpaired is { } point && (points?[point] ?? grid[point]) is var k)
            return Absent($"the states at k = {k} have no Kramers partners at −k, so they have no spin or time reversal does not hold");

        var nu = flows.Select(flow => OfPlane(flow, flux)).ToArray();
        return nu.Length == 1 ? new Z2Invariant(nu, null) : OfPlanes(nu);
    }

    /// <summary>Whether the grid holds the points that are their own time reverse.</summary>
    private static bool Suits(KGrid grid) => Enumerable.Range(0, 3).All(axis =>
        grid.Size[axis] == 1 ? 2 * grid.Origin[axis] % 1 == 0 : grid.Size[axis] % 2 == 0 && grid.Origin[axis] == 0);

    private static int OfPlane(WilsonFlow flow, BerryFlux flux)
    {
        var half = flow.Centres.Length / 2;
        var moved = -Enumerable.Range(0, half)
            .Sum(line => flux.ThroughStrip(flow.Start + line * flux.Grid.Stride(flow.FlowAxis), flow.FlowAxis, flow.LoopAxis)) / Math.Tau;
        return (int)Math.Round(moved - Paired(flow.Centres[half]).Sum() + Paired(flow.Centres[0]).Sum()) & 1;
    }

    /// <summary>Sorted centres, the first moved up by one if its partner is the last, so that partners are neighbours.</summary>
    private static double[] Paired(double[] centres) => Splitting(Turned(centres)) < Splitting(centres) ? Turned(centres) : centres;

    private static double[] Turned(double[] centres) => [.. centres[1..], centres[0] + 1];

    private static double Splitting(double[] values) => values.Chunk(2).Max(pair => pair[^1] - pair[0]);

    private static int? UnpairedCentre(KGrid grid, WilsonFlow flow)
    {
        var count = flow.Centres.Length;
        for (var line = 0; line <= count / 2; line++)
        {
            var (centres, reversed) = (flow.Centres[line], flow.Centres[(count - line) % count]);
            var mismatch = centres == reversed ? Splitting(Paired(centres)) : Enumerable.Range(0, centres.Length).Min(shift =>
                centres.Select((centre, n) => Math.Abs(Math.IEEERemainder(centre - reversed[(n + shift) % centres.Length], 1))).Max());
            if (mismatch > EqualCentres)
                return flow.Start + line * grid.Stride(flow.FlowAxis);
        }

        return null;
    }

    private static int? UnpairedEnergy(KGrid grid, IReadOnlyList<double>? energies)
    {
        if (energies is null)
            return null;

        // A range of zero, as in flat bands, leaves the rounding of an .eig.
        var (bands, tolerance) = (energies.Count / grid.Count, EqualEnergies * (energies.Max() - energies.Min()) + 1e-5);
        for (var k = 0; k < grid.Count; k++)
        {
            var reversed = grid.Index(-grid.Coordinates(k));
            for (var n = 0; n < bands; n++)
            {
                if (Math.Abs(energies[k * bands + n] - energies[reversed * bands + (reversed == k ? n ^ 1 : n)]) > tolerance)
                    return k;
            }
        }

        return null;
    }
}
