namespace WannierGpu.Localisation;

/// <summary>
/// The memory of L-BFGS: recent steps s and changes of gradient y. The two-loop recursion runs on their inner products, so that each loop
/// is one pass over the vectors and one exchange of scalars with the device, not one for each pair.
/// </summary>
internal sealed class Lbfgs : IDisposable
{
    private readonly Executor _executor;
    private readonly int _depth;

    /// <summary>Row i of each is the vector in slot i. A step is kept as the direction that it took.</summary>
    private readonly Batch _steps, _changes;

    /// <summary>sᵢ is its direction times this.</summary>
    private readonly double[] _lengths;

    /// <summary>sᵢ·yⱼ at [i × depth + j], for every i that is not newer than j.</summary>
    private readonly double[] _curvatures;

    /// <summary>sᵢ·g at the current gradient.</summary>
    private double[] _slopes = [];

    private int _count, _newest;

    public Lbfgs(Executor executor, Layout layout, int dimension, int depth)
    {
        (_executor, _depth, _curvatures, _lengths) = (executor, depth, new double[depth * depth], new double[depth]);
        (_steps, _changes) = (executor.NewBatch(layout, depth, dimension), executor.NewBatch(layout, depth, dimension));
    }

    public bool IsEmpty => _count == 0;

    private Matrices Steps => _steps.View.Transposed.Block(0, 0, _steps.Columns, _count);

    private Matrices Changes => _changes.View.Transposed.Block(0, 0, _changes.Columns, _count);

    /// <summary>The slot of the next step: a free one, or the oldest.</summary>
    private int Next => _count < _depth ? _count : (_newest + 1) % _depth;

    public void Clear() => _count = 0;

    /// <summary>
    /// H g, where H is the estimate of the inverse Hessian that grows from the space's own. It takes the place of the oldest step, so
    /// <see cref="Remember"/> or <see cref="Clear"/> must follow.
    /// </summary>
    public Matrices Solve(Batch gradient, ISpace space, Batch spare)
    {
        var direction = _steps.View.Transposed.Column(Next);
        if (IsEmpty)
        {
            _executor.For(spare.Layout).Copy(gradient, direction).Run();
            space.Precondition(direction);
            return direction;
        }

        // The preconditioner is scaled to the curvature that the last step met.
        var scale = _curvatures[_newest * _depth + _newest] / space.Weigh(Changes.Column(_newest));

        var alpha = new double[_count];
        for (var age = 0; age < _count; age++)
        {
            var (i, sum) = (Slot(age), _slopes[Slot(age)]);
            for (var newer = 0; newer < age; newer++)
                sum += alpha[Slot(newer)] * _curvatures[i * _depth + Slot(newer)];
            alpha[i] = -sum / _curvatures[i * _depth + i];
        }

        Add(1, gradient, Changes, alpha, spare);
        space.Precondition(spare);

        var coefficients = _executor.InnerProducts(Changes, spare);
        for (var age = _count - 1; age >= 0; age--)
        {
            var (i, sum) = (Slot(age), scale * coefficients[Slot(age)]);
            for (var older = age + 1; older < _count; older++)
                sum += coefficients[Slot(older)] * _curvatures[Slot(older) * _depth + i];
            coefficients[i] = -alpha[i] - sum / _curvatures[i * _depth + i];
        }

        for (var i = 0; i < _count; i++)
            coefficients[i] *= _lengths[i];
        Add(scale, spare, Steps, coefficients, direction);
        return direction;
    }

    /// <summary>
    /// Records the step s = <paramref name="length"/> × the last direction, along which g was <paramref name="slope"/> = s·g.
    /// </summary>
    public void Remember(double length, double slope, Batch before, Batch after)
    {
        (_newest, _count) = (Next, Math.Min(_count + 1, _depth));
        _lengths[_newest] = length;
        _executor.For(after.Layout).Combine(1, after, -1, before, Changes.Column(_newest)).Run();

        var slopes = _executor.InnerProducts(Steps, after);
        for (var i = 0; i < _count; i++)
        {
            slopes[i] *= _lengths[i];
            _curvatures[i * _depth + _newest] = slopes[i] - (i == _newest ? slope : _slopes[i]);
        }

        _slopes = slopes;

        // Where the spread curves downwards, no positive estimate fits the step.
        if (!(_curvatures[_newest * _depth + _newest] > 0))
            Clear();
    }

    public void Dispose()
    {
        _steps.Dispose();
        _changes.Dispose();
    }

    private int Slot(int age) => (_newest - age + _count) % _count;

    private void Add(double scale, Batch start, Matrices vectors, double[] coefficients, Matrices sum)
    {
        using var table = _executor.NewRows(Layout.Single, coefficients);
        _executor.For(start.Layout).AddColumns(scale, start, vectors, table, sum).Run();
    }
}
