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
/// <param name="History">The Marzari–Vanderbilt spread of the start, then each iteration.</param>
/// <param name="Spread">The Marzari–Vanderbilt spread at the end.</param>
/// <param name="Ending">Why it ended.</param>
/// <param name="Tear">A k-point at which the gauge is not continuous, if there is one.</param>
/// <param name="Evaluations">How many it took.</param>
internal sealed record Descent(IReadOnlyList<Iterate> History, Evaluation Spread, Ending Ending, int? Tear, int Evaluations)
{
    /// <summary>
    /// The smooth form only has to bring the gauge into the right valley. It ends at changes of this share of its value.
    /// </summary>
    private const double SmoothTolerance = 1e-5;

    /// <summary>
    /// If the changes are small while the slope promises this many times the tolerance, the steps were cut short at a kink.
    /// </summary>
    private const double Stalled = 1e4;

    /// <summary>
    /// A change below this many tolerances, where the spread curves downwards, marks a saddle. Wannier90's shorter steps converge
    /// there, while ours would magnify noise of 10⁻⁷ in the overlaps until the functions turned into other orbitals.
    /// </summary>
    private const double NearSaddle = 1e4;

    /// <summary>
    /// Minimises in place from <paramref name="point"/>, which must be the one visited last. Each iteration is reported.
    /// </summary>
    public static Descent From(
        Batch point, Approach approach, DiagonalOverlaps overlaps, Convergence convergence, Action<int, Minimiser> iterated)
    {
        var spread = new MarzariVanderbiltSpread(overlaps);
        var (end, ending, evaluations) = (spread.Evaluate(), Ending.IterationLimit, 1);
        List<Iterate> history = [new(SpreadForm.MarzariVanderbilt, end.Value)];
        if (convergence.MaxIterations > 0)
        {
            using var space = overlaps.OpenSpace();
            using var minimiser = new Minimiser(overlaps.Bands.Executor, space, point);
            if (approach == Approach.Relax)
            {
                var limits = convergence with { MaxIterations = convergence.MaxIterations / 2, Window = 2 };
                Minimise(minimiser, new SmoothSpread(overlaps), SpreadForm.Smooth, limits);
            }

            ending = Minimise(minimiser, spread, SpreadForm.MarzariVanderbilt, convergence);
            minimiser.Finish();
            (end, evaluations) = (minimiser.Current, 1 + minimiser.Evaluations);
        }

        return new Descent(history, end, ending, spread.FindTear(end.Centres), evaluations);

        Ending Minimise(Minimiser minimiser, IFunctional functional, SpreadForm form, Convergence limits)
        {
            minimiser.Begin(functional);
            for (var (quiet, earlier) = (0, double.PositiveInfinity); quiet < limits.Window;)
            {
                if (history.Count > limits.MaxIterations)
                    return Ending.IterationLimit;

                var before = minimiser.Current.Value;
                if (!minimiser.Step())
                    break;

                var change = before - minimiser.Current.Value;
                var tolerance = form == SpreadForm.Smooth ? SmoothTolerance * before : limits.Tolerance;
                var onSaddle = minimiser.CurvesDown && change >= tolerance && Math.Min(change, earlier) < NearSaddle * tolerance;
                if (onSaddle && approach == Approach.KeepSymmetry)
                {
                    minimiser.TakeBack();
                    return Ending.Saddle;
                }

                (quiet, earlier) = (change < tolerance ? quiet + 1 : 0, change);
                history.Add(new Iterate(form, minimiser.Current.Value));
                iterated(history.Count - 1, minimiser);
            }

            var isLevel = minimiser.Promise < Stalled * Math.Max(limits.Tolerance, new Convergence().Tolerance);
            return isLevel ? Ending.Converged : Ending.Stalled;
        }
    }
}
