using WannierGpu.Bloch;
using WannierGpu.Kernels;

namespace WannierGpu.Localisation;

/// <summary>The value of one form of the spread after an iteration.</summary>
internal sealed record Iterate(SpreadForm Form, double Value);

/// <summary>Where one minimisation ended.</summary>
/// <param name="Gauge">The best gauge, which the caller must dispose.</param>
/// <param name="History">The Marzari–Vanderbilt spread of the start, then each iteration.</param>
/// <param name="Value">The Marzari–Vanderbilt spread of the gauge.</param>
/// <param name="Centres">Its centres, each modulo the grid's supercell.</param>
/// <param name="Converged">Whether the tolerance was met.</param>
/// <param name="Tear">A k-point at which the gauge is not continuous, if there is one.</param>
internal sealed record Descent(Batch Gauge, List<Iterate> History, double Value, Vec3[] Centres, bool Converged, int? Tear)
{
    /// <summary>
    /// A diagonal overlap whose real part is below this is a vortex or a tear. Smooth gauges on the coarsest grids in use have 0.5 and
    /// more.
    /// </summary>
    private const double Torn = 0.1;

    /// <summary>The smooth form only has to bring the gauge into the right valley. It ends at changes of this share of its value.</summary>
    private const double SmoothTolerance = 1e-5;

    /// <summary>
    /// If the changes are small while the slope promises this many times the tolerance, the steps were cut short at a kink.
    /// </summary>
    private const double Stalled = 1e4;

    /// <summary>
    /// Minimises from <paramref name="start"/>, which it takes over. A start that is not known to be near a minimum is first relaxed on
    /// the smooth form, which has fewer local minima. <paramref name="iterated"/> is told of each iteration, and <paramref name="begun"/>
    /// is given the overlaps of the start.
    /// </summary>
    public static Descent From(
        Batch start, bool nearMinimum, ResidentOverlaps overlaps, SpreadFunctional functional, Convergence convergence,
        Action<int, SpreadMinimiser> iterated, Action<ResidentOverlaps>? begun = null)
    {
        List<Iterate> history = [new(SpreadForm.MarzariVanderbilt, functional.Evaluate(start, SpreadForm.MarzariVanderbilt))];
        begun?.Invoke(functional.Rotated);
        var (gauge, converged) = (start, false);
        if (convergence.MaxIterations > 0)
        {
            using var minimiser = new SpreadMinimiser(overlaps, functional, start);
            if (!nearMinimum || functional.WeakestOverlap().Overlap < Torn)
                Minimise(minimiser, SpreadForm.Smooth, convergence with { MaxIterations = convergence.MaxIterations / 2, Window = 2 });
            converged = Minimise(minimiser, SpreadForm.MarzariVanderbilt, convergence);
            gauge = minimiser.Gauge;
        }

        var (overlap, point) = functional.WeakestOverlap();
        return new Descent(gauge, history, functional.Value, (Vec3[])functional.Centres.Clone(), converged, overlap < Torn ? point : null);

        bool Minimise(SpreadMinimiser minimiser, SpreadForm form, Convergence limits)
        {
            minimiser.Begin(form);
            for (var quiet = 0; quiet < limits.Window;)
            {
                if (history.Count > limits.MaxIterations)
                    return false;

                var before = minimiser.Value;
                if (!minimiser.Step())
                    break;
                var tolerance = form == SpreadForm.Smooth ? SmoothTolerance * before : limits.Tolerance;
                quiet = before - minimiser.Value < tolerance ? quiet + 1 : 0;
                history.Add(new Iterate(form, minimiser.Value));
                iterated(history.Count - 1, minimiser);
            }

            return minimiser.Promise < Stalled * Math.Max(limits.Tolerance, new Convergence().Tolerance);
        }
    }
}
