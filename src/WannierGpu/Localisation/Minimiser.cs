namespace WannierGpu.Localisation;

/// <summary>Preconditioned L-BFGS of a functional over a space, with a backtracking line search.</summary>
internal sealed class Minimiser : IDisposable
{
    /// <summary>Armijo's condition: a step must gain this share of what its slope promises.</summary>
    private const double SufficientDecrease = 1e-4;

    /// <summary>No element of a step exceeds this: past a radian or so, nothing is known of the spread along it.</summary>
    private const double LongestStep = 1.5;

    /// <summary>Each at least halves the step. If this many fail, the spread is not smooth here.</summary>
    private const int MostBacktracks = 12;

    private readonly Executor _executor;
    private readonly ISpace _space;
    private readonly Lbfgs _memory;
    private readonly Batch _start, _spare;
    private Batch _gradient, _nextGradient;
    private IFunctional _functional = null!;

    /// <summary>The space must have visited <paramref name="start"/> last. <see cref="Finish"/> leaves the best point in it.</summary>
    public Minimiser(Executor executor, ISpace space, Batch start)
    {
        (_executor, _space, _start, _spare, Point) = (executor, space, start, executor.NewBatchLike(start), start);
        _memory = new Lbfgs(executor, start.Layout, space.Dimension, Footprint.HistoryDepth(start.Count, start.Rows, start.Columns));
        _gradient = executor.NewBatch(start.Layout, space.Dimension, 1);
        _nextGradient = executor.NewBatchLike(_gradient);
    }

    /// <summary>The best point so far. A step leaves it as the one that the space visited last.</summary>
    public Batch Point { get; private set; }

    /// <summary>The functional there.</summary>
    public Evaluation Current { get; private set; } = null!;

    public int Evaluations { get; private set; }

    /// <summary>The decrease that the slope promised for the last full step. It vanishes at a minimum, but not at a kink.</summary>
    public double Promise { get; private set; }

    /// <summary>Whether the spread curved downwards along the last step.</summary>
    public bool CurvesDown => _memory.IsEmpty;

    private Batch Trial => Point == _start ? _spare : _start;

    /// <summary>Starts, or starts afresh, on a functional.</summary>
    public void Begin(IFunctional functional)
    {
        (_functional, Current) = (functional, functional.Evaluate());
        _functional.Gradient(_gradient);
        _memory.Clear();
    }

    /// <summary>
    /// One iteration. Returns false, with the point unchanged, if no step lowers the value by more than its rounding error.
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

    /// <summary>Returns to the point before the last step. No further step may follow.</summary>
    public void TakeBack() => Current = Evaluate(Point = Trial);

    public void Finish()
    {
        if (Point != _start)
            _executor.For(_start.Layout).Copy(Point, _start).Run();
    }

    public void Dispose()
    {
        foreach (var owned in (IDisposable[])[_memory, _spare, _gradient, _nextGradient])
            owned.Dispose();
    }

    private Evaluation Evaluate(Batch point)
    {
        Evaluations++;
        _space.Visit(point);
        return _functional.Evaluate();
    }

    private bool TryStep()
    {
        _space.Adapt(Current);
        var direction = _memory.Solve(_gradient, _space, _nextGradient);
        var descent = Promise = _executor.InnerProducts(_gradient, direction)[0];
        if (!(descent > _functional.Noise))
            return false;

        var bounds = _executor.ElementBounds(direction, 0);
        var step = Math.Min(1, LongestStep / bounds.Largest);
        for (var tries = 0; tries < MostBacktracks && (tries == 0 || step * descent > _functional.Noise); tries++)
        {
            _space.Advance(Point, direction, -step, Math.Sqrt(bounds.SumOfSquares), Trial);
            var there = Evaluate(Trial);
            if (there.Value <= Current.Value - SufficientDecrease * step * descent)
            {
                _functional.Gradient(_nextGradient);
                _memory.Remember(-step, -step * descent, _gradient, _nextGradient);
                (Point, _gradient, _nextGradient, Current) = (Trial, _nextGradient, _gradient, there);
                return true;
            }

            // The minimum of the parabola through what is known, within safe limits.
            var shrink = step * descent / (2 * (there.Value - Current.Value + step * descent));
            step *= shrink > 0.1 ? Math.Min(shrink, 0.5) : 0.1;
        }

        Evaluate(Point);
        return false;
    }
}
