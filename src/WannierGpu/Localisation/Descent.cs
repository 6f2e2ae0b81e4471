namespace WannierGpu.Localisation;

/// <summary>How a minimisation treats its start.</summary>
internal enum Approach
{
    /// <summary>It is first relaxed on the smooth form, which has fewer local minima, and in which a tear can heal.</summary>
    Relax,

    /// <summary>It is near a minimum already.</summary>
    Refine,

    /// <summary>It is refined, but a saddle on which its symmetry holds it is not left through the noise in the data.</summary>
    KeepSymmetry,
}

internal enum Ending
{
    Converged,
    Saddle,
    IterationLimit,

    /// <summary>The steps were cut short where the spread is not smooth.</summary>
    Stalled,
}

/// <summary>Where one minimisation ended.</summary>
/// <param name="History">The objective at the start, then each iteration.</param>
/// <param name="Spread">The objective at the end.</param>
/// <param name="Ending">Why it ended.</param>
/// <param name="Tear">A k-point at which the gauge is not continuous, if there is one.</param>
/// <param name="Evaluations">How many it took.</param>
internal sealed record Descent(IReadOnlyList<Iterate> History, Evaluation Spread, Ending Ending, int? Tear, int Evaluations)
{
    /// <summary>
    /// If the changes are small while the slope promises this many times the tolerance, the steps were cut short at a kink.
    /// </summary>
    private const double Stalled = 1e4;

    /// <summary>
    /// A change below this many tolerances, where the spread curves downwards, marks a saddle. Wannier90's shorter steps converge
    /// there, while ours would magnify noise of 10⁻⁷ in the overlaps until the functions turned into other orbitals.
    /// </summary>
    private const double NearSaddle = 1e4;

    /// <summary>See <see cref="MarzariVanderbiltSpread.Inspect"/>.</summary>
    public double Roughness { get; init; }

    /// <summary>The functions at the start.</summary>
    public InitialState Initial { get; init; } = new([], []);

    /// <summary>This, as the continuation of another.</summary>
    public Descent After(Descent earlier) => this with { History = [.. earlier.History, .. History], Initial = earlier.Initial };

    /// <summary>
    /// Minimises the spread in place from <paramref name="point"/>, which must be the one visited last. Each iteration is reported.
    /// </summary>
    public static Descent From(
        Batch point, Approach approach, DiagonalOverlaps overlaps, Convergence convergence, Action<int, Minimiser> iterated)
    {
        var last = new Leg(overlaps.NewSpread(), SpreadForm.Objective, convergence)
        {
            StopsAtSaddle = approach == Approach.KeepSymmetry,
        };
        Leg[] legs = approach == Approach.Relax ? [Leg.Relaxing(overlaps, convergence.MaxIterations / 2), last] : [last];
        return Along(convergence.MaxIterations > 0 ? legs : [], point, overlaps, iterated);
    }

    /// <summary>The same through any functionals, one after another.</summary>
    public static Descent Along(Leg[] legs, Batch point, DiagonalOverlaps overlaps, Action<int, Minimiser> iterated)
    {
        var spread = overlaps.NewSpread();
        var (end, ending, evaluations) = (spread.Evaluate(), Ending.IterationLimit, 1);
        List<Iterate> history = [new(SpreadForm.Objective, end.Value)];
        var initial = new InitialState(end.Centres, (double[])spread.Spreads.Clone());
        if (legs.Length > 0)
        {
            using var space = overlaps.OpenSpace();
            using var minimiser = new Minimiser(overlaps.Bands.Executor, space, point);
            foreach (var leg in legs)
                ending = Follow(leg, minimiser, history, iterated);
            minimiser.Finish();
            end = legs[^1].Form == SpreadForm.Objective ? minimiser.Current : spread.Evaluate();
            evaluations += minimiser.Evaluations;
        }

        var (tear, roughness) = new MarzariVanderbiltSpread(overlaps).Inspect(end.Centres);
        return new Descent(history, end, ending, tear, evaluations) { Roughness = roughness, Initial = initial };
    }

    private static Ending Follow(Leg leg, Minimiser minimiser, List<Iterate> history, Action<int, Minimiser> iterated)
    {
        minimiser.Begin(leg.Functional);
        var tolerance = leg.Limits.Tolerance;
        for (var (quiet, earlier) = (0, double.PositiveInfinity); quiet < leg.Limits.Window;)
        {
            if (history.Count > leg.Limits.MaxIterations)
                return Ending.IterationLimit;

            var before = minimiser.Current.Value;
            if (!minimiser.Step())
                break;

            var change = before - minimiser.Current.Value;
            tolerance = Math.Max(leg.Limits.Tolerance, history.Count > leg.Patience ? leg.Share * before : 0);
            if (leg.StopsAtSaddle && minimiser.CurvesDown && change >= tolerance && Math.Min(change, earlier) < NearSaddle * tolerance)
            {
                minimiser.TakeBack();
                return Ending.Saddle;
            }

            (quiet, earlier) = (change < tolerance ? quiet + 1 : 0, change);
            history.Add(new Iterate(leg.Form, minimiser.Current.Value));
            iterated(history.Count - 1, minimiser);
        }

        return minimiser.Promise < Stalled * Math.Max(tolerance, new Convergence().Tolerance) ? Ending.Converged : Ending.Stalled;
    }
}
