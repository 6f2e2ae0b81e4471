namespace WannierGpu.Topology;

/// <summary>The Chern numbers, or the reason why they cannot be trusted. Exactly one of the two is null.</summary>
/// <param name="Values">Entry i is for the plane of the two other reciprocal vectors, in cyclic order.</param>
/// <param name="Doubt">A clause that names the k-point.</param>
internal sealed record ChernNumbers(Int3? Values, string? Doubt)
{
    /// <summary>
    /// Below this singular value, a state has turned by more than 84° in one step, and its direction of turning is a guess. The
    /// coarsest grids in use, 2×2×2, have 0.5 and more.
    /// </summary>
    private const double WeakestLink = 0.1;

    /// <summary>
    /// A plaquette's flux is known only modulo 2π. A narrow avoided crossing within it gives almost π, and a third of that leaves room
    /// for the background which could have pushed it past π.
    /// </summary>
    private const double LargestFlux = 2 * Math.PI / 3;

    /// <summary>
    /// Symmetry makes the Berry phase around a band crossing exactly π. This allows for the noise in first-principles data.
    /// </summary>
    private const double NearlyPi = 0.01;

    /// <summary>C = (1/2π) ∫ (∂₁A₂ − ∂₂A₁), with A = i⟨u|∇u⟩, checked on every parallel plane.</summary>
    public static ChernNumbers Measure(Links links, BerryFlux flux)
    {
        var grid = flux.Grid;
        if (links.Weakest() is { SingularValue: < WeakestLink } weak)
            return Doubted(
                $"the overlap from k = {grid[weak.Point]} along the step {weak.Step} has a singular value of {weak.SingularValue:0.0e0}");

        var (plaquettes, numbers) = (new double[3][], new int[3]);
        for (var normal = 0; normal < 3; normal++)
        {
            var (first, second) = ((normal + 1) % 3, (normal + 2) % 3);
            var (through, worst) = (plaquettes[normal] = new double[grid.Count], 0);
            double total = 0;
            for (var k = 0; k < through.Length; k++)
            {
                total += through[k] = flux.Through(k, first, second);
                worst = Math.Abs(through[k]) > Math.Abs(through[worst]) ? k : worst;
            }

            if (Math.Abs(through[worst]) > LargestFlux)
                return Doubted($"the Berry phase around the plaquette at k = {grid[worst]} is {Math.Abs(through[worst]) / Math.PI:0.00} π");
            if (Math.Abs(through[worst]) >= (Math.PI - NearlyPi) / 4 && Crossing(flux, through, first, second) is { } point)
                return Doubted($"the Berry phase around k = {grid[point]} is π, as it is around a band crossing");
            numbers[normal] = (int)Math.Round(-total / Math.Tau / grid.Size[normal]);
        }

        return Monopole(flux, plaquettes) is { } source
            ? Doubted($"parallel planes disagree, for a source of Berry flux, such as a Weyl point, lies near k = {grid[source]}")
            : new ChernNumbers(new Int3(numbers[0], numbers[1], numbers[2]), null);
    }

    public static ChernNumbers Doubted(FormattableString evidence) => new(null, FormattableString.Invariant(evidence));

    /// <summary>A crossing on a point of the grid shares its π among four plaquettes, in parts that each look harmless.</summary>
    private static int? Crossing(BerryFlux flux, double[] through, int first, int second)
    {
        // With two points along an axis, the four plaquettes close around the zone and enclose no one point.
        if (flux.Grid.Size[first] <= 2 || flux.Grid.Size[second] <= 2)
            return null;

        for (var k = 0; k < through.Length; k++)
        {
            var centre = flux.Next(flux.Next(k, first), second);
            var around = through[k] + through[flux.Next(k, first)] + through[flux.Next(k, second)] + through[centre];
            if (Math.Abs(Math.Abs(around) - Math.PI) < NearlyPi)
                return centre;
        }

        return null;
    }

    /// <summary>A cell whose six faces do not sum to zero. Where there is none, parallel planes have the same total.</summary>
    private static int? Monopole(BerryFlux flux, double[][] plaquettes)
    {
        for (var k = 0; k < flux.Grid.Count; k++)
        {
            double outflow = 0;
            for (var normal = 0; normal < 3; normal++)
                outflow += plaquettes[normal][flux.Next(k, normal)] - plaquettes[normal][k];
            if (Math.Abs(outflow) > Math.PI)
                return k;
        }

        return null;
    }
}
