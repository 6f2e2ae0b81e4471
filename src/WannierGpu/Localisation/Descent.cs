using WannierGpu.Bloch;
using WannierGpu.Kernels;

namespace WannierGpu.Localisation;

/// <summary>The value of one form of the spread after an iteration.</summary>
internal sealed record Iterate(SpreadForm Form, double Value);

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
/// <param name="Gauge">The best gauge, which the caller must dispose.</param>
/// <param name="History">The Marzari–Vanderbilt spread of the start, then each iteration.</param>
/// <param name="Value">The Marzari–Vanderbilt spread of the gauge.</param>
/// <param name="Centres">Its centres, each modulo the grid's supercell.</param>
/// <param name="Ending">Why it ended.</param>
/// <param name="Tear">A k-point at which the gauge is not continuous, if there is one.</param>
internal sealed record Descent(Batch Gauge, List<Iterate> History, double Value, Vec3[] Centres, Ending Ending, int? Tear)
{
    /// <summary>
    /// A diagonal overlap whose real part is below this is a vortex or a tear. Smooth gauges on the coarsest grids in use have 0.5 and
    /// more.
    /// </summary>
    private const double Torn = 0.1;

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
    /// Minimises from <paramref name="start"/>, which it takes over. <paramref name="iterated"/> is told of each iteration, and
    /// <paramref name="begun"/> is given the overlaps of the start.
    /// </summary>
    public static Descent From(
        Batch start, Approach approach, ResidentOverlaps overlaps, SpreadFunctional functional, Convergence convergence,
        Action<int, SpreadMinimiser> iterated, Action<ResidentOverlaps>? begun = null)
    {
        List<Iterate> history = [new(SpreadForm.MarzariVanderbilt, functional.Evaluate(start, SpreadForm.MarzariVanderbilt))];
        begun?.Invoke(functional.Rotated);
        var (gauge, ending) = (start, Ending.IterationLimit);
        if (convergence.MaxIterations > 0)
        {
            using var minimiser = new SpreadMinimiser(overlaps, functional, start);
            if (approach == Approach.Relax)
                Minimise(minimiser, SpreadForm.Smooth, convergence with { MaxIterations = convergence.MaxIterations / 2, Window = 2 });
            ending = Minimise(minimiser, SpreadForm.MarzariVanderbilt, convergence);
            gauge = minimiser.Gauge;
        }

        var tear = TearIn(functional);
        return new Descent(gauge, history, functional.Value, (Vec3[])functional.Centres.Clone(), ending, tear);

        Ending Minimise(SpreadMinimiser minimiser, SpreadForm form, Convergence limits)
        {
            minimiser.Begin(form);
            for (var (quiet, earlier) = (0, double.PositiveInfinity); quiet < limits.Window;)
            {
                if (history.Count > limits.MaxIterations)
                    return Ending.IterationLimit;

                var before = minimiser.Value;
                if (!minimiser.Step())
                    break;

                var change = before - minimiser.Value;
                var tolerance = form == SpreadForm.Smooth ? SmoothTolerance * before : limits.Tolerance;
                var onSaddle = minimiser.CurvesDown && change >= tolerance && Math.Min(change, earlier) < NearSaddle * tolerance;
                if (onSaddle && approach == Approach.KeepSymmetry)
                {
                    minimiser.TakeBack();
                    return Ending.Saddle;
                }

                (quiet, earlier) = (change < tolerance ? quiet + 1 : 0, change);
                history.Add(new Iterate(form, minimiser.Value));
                iterated(history.Count - 1, minimiser);
            }

            var isLevel = minimiser.Promise < Stalled * Math.Max(limits.Tolerance, new Convergence().Tolerance);
            return isLevel ? Ending.Converged : Ending.Stalled;
        }
    }

    /// <summary>A k-point at which the gauge that was evaluated last is not continuous, if there is one.</summary>
    public static int? TearIn(SpreadFunctional functional) => functional.WeakestOverlap() is ( < Torn, var point) ? point : null;
}
