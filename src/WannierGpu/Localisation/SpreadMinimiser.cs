using WannierGpu.Bloch;
using WannierGpu.Kernels;

namespace WannierGpu.Localisation;

/// <summary>Preconditioned L-BFGS on U(N) at every k-point, with a backtracking line search.</summary>
internal sealed class SpreadMinimiser : IDisposable
{
    /// <summary>Armijo's condition: a step must gain this share of what its slope promises.</summary>
    private const double SufficientDecrease = 1e-4;

    /// <summary>No element of a step exceeds this: past a radian or so, nothing is known of the spread along it.</summary>
    private const double LongestStep = 1.5;

    /// <summary>The spread is a difference of terms of size N Σ w, and is uncertain by about this much of them.</summary>
    private const double Rounding = 2e-16;

    /// <summary>Each at least halves the step. If this many fail, the spread is not smooth here.</summary>
    private const int MostBacktracks = 12;

    private readonly ResidentOverlaps _overlaps;
    private readonly SpreadFunctional _functional;
    private readonly Preconditioner _preconditioner;
    private readonly Lbfgs _memory;
    private readonly Batch _direction;
    private readonly double _noise;
    private Batch _trial, _gradient, _nextGradient;
    private SpreadForm _form;

    /// <summary>Takes over <paramref name="gauge"/>, which the functional must have evaluated last.</summary>
    public SpreadMinimiser(ResidentOverlaps overlaps, SpreadFunctional functional, Batch gauge)
    {
        (_overlaps, _functional, Gauge) = (overlaps, functional, gauge);
        (_preconditioner, _memory) = (new Preconditioner(overlaps), new Lbfgs(overlaps));
        _trial = overlaps.Executor.NewBatchLike(gauge);
        _direction = overlaps.NewField(Tangent.Length(overlaps.Size), 1);
        (_gradient, _nextGradient) = (overlaps.Executor.NewBatchLike(_direction), overlaps.Executor.NewBatchLike(_direction));
        for (var b = 0; b < overlaps.Neighbours.Count; b++)
            _noise += Rounding * overlaps.Size * 2 * Math.Abs(overlaps.Neighbours.Weights[b]);
    }

    /// <summary>The best gauge so far. Between steps it is the one that the functional evaluated last. It outlives the minimiser.</summary>
    public Batch Gauge { get; private set; }

    public double Value { get; private set; }

    /// <summary>The decrease that the slope promised for the last full step. It vanishes at a minimum, but not at a kink.</summary>
    public double Promise { get; private set; }

    /// <summary>Whether the spread curved downwards along the last step.</summary>
    public bool CurvesDown => _memory.IsEmpty;

    /// <summary>Starts, or starts afresh, on one form of the spread.</summary>
    public void Begin(SpreadForm form)
    {
        (_form, Value) = (form, _functional.Reevaluate(form));
        _functional.Gradient(_gradient);
        _memory.Clear();
    }

    /// <summary>
    /// One iteration. Returns false, with the gauge unchanged, if no step lowers the spread by more than its rounding error.
    /// </summary>
    public bool Step()
    {
        while (!TryStep())
        {
            if (_memory.IsEmpty)
                return false;
            _memory.Clear();
        }

        return true;
    }

    /// <summary>Returns to the gauge before the last step. No further step may follow.</summary>
    public void TakeBack()
    {
        (Gauge, _trial) = (_trial, Gauge);
        Value = _functional.Evaluate(Gauge, _form);
    }

    public void Dispose()
    {
        _preconditioner.Dispose();
        _memory.Dispose();
        _direction.Dispose();
        _trial.Dispose();
        _gradient.Dispose();
        _nextGradient.Dispose();
    }

    private bool TryStep()
    {
        var executor = _overlaps.Executor;
        _preconditioner.Adapt(_functional.Centres, Value);
        _memory.Solve(_gradient, _preconditioner, _direction);
        var descent = Promise = executor.InnerProducts(_gradient, _direction)[0];
        if (!(descent > _noise))
            return false;

        var bounds = executor.ElementBounds(_direction, 0);
        var step = Math.Min(1, LongestStep / bounds.Largest);
        for (var tries = 0; tries < MostBacktracks && (tries == 0 || step * descent > _noise); tries++)
        {
            _overlaps.Chain().Advance(Gauge, _direction, -step, Math.Sqrt(bounds.SumOfSquares), _trial).Run();
            var value = _functional.Evaluate(_trial, _form);
            if (value <= Value - SufficientDecrease * step * descent)
            {
                _functional.Gradient(_nextGradient);
                _memory.Remember(_direction, -step, -step * descent, _gradient, _nextGradient);
                (Gauge, _trial, _gradient, _nextGradient, Value) = (_trial, Gauge, _nextGradient, _gradient, value);
                return true;
            }

            // The minimum of the parabola through what is known, within safe limits.
            var shrink = step * descent / (2 * (value - Value + step * descent));
            step *= shrink > 0.1 ? Math.Min(shrink, 0.5) : 0.1;
        }

        _functional.Evaluate(Gauge, _form);
        return false;
    }
}
