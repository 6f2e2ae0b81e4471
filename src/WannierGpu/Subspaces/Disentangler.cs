using WannierGpu.Gauges;

namespace WannierGpu.Subspaces;

/// <summary>
/// The iteration of Souza, Marzari and Vanderbilt for the subspace with the least Ω_I. With Z(k) = Σ_b w M(k, b) P(k + b) M(k, b)†, the
/// next subspace at k is the frozen states and the leading eigenvectors of Z among the free ones.
/// </summary>
internal sealed class Disentangler : ISubspaceIteration
{
    /// <summary>
    /// All k-points move at once, so with little memory of Z neighbours can overshoot each other by turns, more each time. Once Ω_I has
    /// risen the mixing is at most this, which cancels such an alternation.
    /// </summary>
    private const double SafeMixing = 0.5;

    private readonly ResidentOverlaps _bands;
    private readonly Entanglement _settings;
    private readonly bool _real;
    private readonly double[] _marks;
    private readonly Batch _deviceMarks, _mixed, _kept;

    /// <summary>Σ w and Σ |w| over ±b. The second bounds the norm of Z.</summary>
    private readonly double _weight, _bound;

    private Batch _next;
    private bool _hasMixed, _hasRisen;
    private double _invariant = double.PositiveInfinity;

    public Disentangler(ResidentOverlaps bands, Entanglement settings, double[] marks, bool real)
    {
        (_bands, _settings, _real, _marks) = (bands, settings, real, marks);
        _deviceMarks = bands.Executor.NewRows(bands.Layout, _marks);
        (_mixed, _kept) = (bands.NewField(bands.Size, bands.Size), bands.NewField(1, settings.Functions));
        (States, _next) = (bands.NewField(bands.Size, settings.Functions), bands.NewField(bands.Size, settings.Functions));
        for (var b = 0; b < bands.Neighbours.Count; b++)
            (_weight, _bound) = (_weight + 2 * bands.Neighbours.Weights[b], _bound + 2 * Math.Abs(bands.Neighbours.Weights[b]));
    }

    public Batch States { get; private set; }

    private int Size => _bands.Size;

    /// <summary>Starts from the span of projections within the outer window, completed where they have none.</summary>
    public void StartFromProjections(Batch projections)
    {
        using var span = _bands.Executor.NewBatchLike(projections);
        using var usable = _bands.Executor.NewRows(_bands.Layout, Array.ConvertAll(_marks, mark => mark < 0 ? 0.0 : 1.0));
        _bands.Chain().MultiplyElements(projections, usable.View.Transposed, span).Run();
        Completion.Unitary(_bands, span, _real);
        StartFrom(span);
    }

    /// <summary>Starts from the subspace nearest to the span of orthonormal columns that holds the frozen states.</summary>
    public void StartFrom(Batch columns)
    {
        var chain = _bands.Chain();
        Matrices adjoint = chain.Scratch(columns.Columns, Size), projector = chain.Scratch(Size, Size);
        Select(chain.Adjoint(columns, adjoint).Multiply(columns, adjoint, projector), projector, 1, States).Run();
    }

    /// <summary>Starts from the frozen states and the free ones that are lowest, or nearest to the frozen window.</summary>
    public void StartFromEnergies(IReadOnlyList<double> energies)
    {
        var floor = _settings.Frozen?.Min is { } bottom && double.IsFinite(bottom) ? bottom : EnergyWindow.Around(energies).Min;
        var top = _settings.Frozen?.Max is { } max && double.IsFinite(max) ? max : floor;
        var nearness = new double[energies.Count];
        for (var n = 0; n < nearness.Length; n++)
            nearness[n] = 1 / (1 + Math.Max(0, Math.Max(floor - energies[n], energies[n] - top)));
        using var preference = _bands.Executor.NewRows(_bands.Layout, nearness);
        var chain = _bands.Chain();
        var diagonal = chain.Scratch(Size, Size);
        Select(chain.Fill(diagonal, 0).Copy(preference, diagonal.Diagonal), diagonal, 1, States).Run();
    }

    public double Evaluate()
    {
        var (chain, functions) = (_bands.Chain(), _settings.Functions);
        Matrices z = chain.Scratch(Size, Size), overlap = chain.Scratch(Size, Size);
        Matrices neighbour = chain.Scratch(Size, functions), image = chain.Scratch(functions, Size);
        for (var n = 0; n < 2 * _bands.Neighbours.Count; n++)
        {
            // M(k, b)†, which for −b is M(k − b, b); then (M U)† = U† M†.
            var (b, back) = (n / 2, n % 2 == 1);
            (back ? chain.Gather(_bands.Fields[b], _bands.Back[b], overlap) : chain.Adjoint(_bands.Fields[b], overlap))
                .Gather(States, back ? _bands.Back[b] : _bands.Forward[b], neighbour).MultiplyAdjoint(neighbour, overlap, image)
                .MultiplyAdjoint(image, image, z, _bands.Neighbours.Weights[b], n == 0 ? 0 : 1);
        }

        // Ω_I = Σ w N − ⟨tr U†ZU⟩.
        var within = chain.Scratch(functions, functions);
        chain.Multiply(z, States, neighbour).MultiplyAdjoint(States, neighbour, within).Copy(within.Diagonal, _kept);
        var share = !_hasMixed ? 1 : _hasRisen ? Math.Min(_settings.Mixing, SafeMixing) : _settings.Mixing;
        Select(chain.Combine(share, z, 1 - share, _mixed, _mixed), _mixed, _bound, _next).Run();
        _hasMixed = true;

        var invariant = _weight * functions;
        foreach (var sum in _bands.Executor.Sum(_kept))
            invariant -= sum.Real / _bands.Grid.Count;
        (_hasRisen, _invariant) = (_hasRisen || invariant > _invariant, invariant);
        return invariant;
    }

    public void Advance() => (States, _next) = (_next, States);

    public void Dispose()
    {
        foreach (var batch in (Batch[])[_deviceMarks, _mixed, _kept, _next, States])
            batch.Dispose();
    }

    /// <summary>
    /// The frozen states, and the leading eigenvectors among the free ones of a matrix whose norm is at most about <paramref name="norm"/>.
    /// </summary>
    private Chain Select(Chain chain, Matrices z, double norm, Matrices states)
    {
        var restricted = chain.Scratch(Size, Size);
        chain.Restrict(z, _deviceMarks, 3 * norm, restricted);
        return (_real ? chain.RealPart(restricted, restricted) : chain)
            .Diagonalise(restricted, chain.Scratch(1, Size), states, Size - states.Columns);
    }
}
