using WannierGpu.Symmetry;

namespace WannierGpu.Subspaces;

/// <summary>
/// Lowers Ω_I among the subspaces that carry the functions' representation, working on the irreducible points alone. The leading
/// eigenvectors of Z may be of other representations, so V ← polar(Z V) takes their place: Z commutes with the little group, and so keeps
/// the representation. Frozen states are given the largest eigenvalue, and are then drawn into the span and stay there.
/// </summary>
internal sealed class SymmetricDisentangler : ISubspaceIteration
{
    /// <summary>The products with Z for each Z that is built.</summary>
    private const int Powers = 4;

    /// <summary>At the start the frozen level is this many times the norm of Z, for enough rounds to reach rounding error.</summary>
    private const int Pull = 4, Rounds = 8;

    /// <summary>The share of a frozen state that may be missing from the span, for the noise in d.</summary>
    private const double Missing = 1e-4;

    private readonly ResidentOverlaps _bands;
    private readonly ResidentSymmetry _symmetry;
    private readonly double _mixing;

    /// <summary>At the irreducible points: M(k, b)† for each ±b, and a row of the indices of k + b.</summary>
    private readonly Batch[] _adjoints;
    private readonly Batch _neighbours, _marks, _usable, _stars, _mixed, _kept, _frames;
    private bool _hasMixed;

    /// <summary>Takes over <paramref name="start"/>: symmetric frames among the states that may be used.</summary>
    /// <exception cref="InputException">The frozen states are not of the functions' representation.</exception>
    public SymmetricDisentangler(ResidentOverlaps bands, ResidentSymmetry symmetry, double[] marks, double mixing, Batch start)
    {
        (_bands, _symmetry, _mixing, States) = (bands, symmetry, mixing, start);
        var (points, steps, size) = (symmetry.Group.Irreducible, bands.Neighbours.Steps, bands.Size);
        Batch Rows(int length, Func<int, int, double> value) =>
            Executor.NewRows(symmetry.Layout, [.. points.SelectMany(k => Enumerable.Range(0, length).Select(n => value(k, n)))]);
        _neighbours = Rows(2 * steps.Count, (k, n) => bands.Grid.Neighbour(k, n % 2 == 0 ? steps[n / 2] : -steps[n / 2]));
        (_marks, _usable) = (Rows(size, (k, n) => marks[k * size + n]), Rows(size, (k, n) => marks[k * size + n] < 0 ? 0 : 1));
        _stars = Rows(1, (k, _) => symmetry.Group.Images.Select(images => images[Array.IndexOf(points, k)]).Distinct().Count());
        (_mixed, _kept, _frames) = (New(size, size), New(1, start.Columns), New(size, start.Columns));

        using var own = Rows(1, (k, _) => k);
        var chain = Executor.For(symmetry.Layout).Gather(start, own, _frames);
        _adjoints = new Batch[2 * steps.Count];
        for (var b = 0; b < steps.Count; b++)
        {
            // M(k, −b)† = M(k − b, b).
            (_adjoints[2 * b], _adjoints[2 * b + 1]) = (New(size, size), New(size, size));
            chain.Gather(bands.Fields[b], own, _mixed).Adjoint(_mixed, _adjoints[2 * b])
                .Gather(bands.Fields[b], _neighbours.View.Column(2 * b + 1), _adjoints[2 * b + 1]);
        }

        chain.Run();
        if (Array.IndexOf(marks, WindowMarks.Frozen) >= 0)
            DrawInFrozenStates(marks);
    }

    public Batch States { get; }

    private Executor Executor => _bands.Executor;

    public double Evaluate()
    {
        var (chain, size, functions) = (Executor.For(_symmetry.Layout), _bands.Size, States.Columns);
        Matrices z = chain.Scratch(size, size), next = chain.Scratch(size, functions), image = chain.Scratch(functions, size);
        double invariant = 0;
        for (var n = 0; n < _adjoints.Length; n++)
        {
            chain.Gather(States, _neighbours.View.Column(n), next).MultiplyAdjoint(next, _adjoints[n], image)
                .MultiplyAdjoint(image, image, z, _bands.Neighbours.Weights[n / 2], n == 0 ? 0 : 1);
            invariant += functions * _bands.Neighbours.Weights[n / 2];
        }

        var share = _hasMixed ? _mixing : 1;
        chain.Multiply(z, _frames, next).DiagonalOfProduct(_frames, next, _kept).MultiplyElements(_kept, _stars, _kept)
            .Combine(share, z, 1 - share, _mixed, _mixed).Run();
        _hasMixed = true;
        foreach (var sum in Executor.Sum(_kept))
            invariant -= sum.Real / _bands.Grid.Count;
        return invariant;
    }

    public void Advance() => Step(_mixed, _bands.Neighbours.TotalWeight);

    public void Dispose()
    {
        foreach (var batch in (Batch[])[States, _neighbours, _marks, _usable, _stars, _mixed, _kept, _frames, .. _adjoints])
            batch.Dispose();
    }

    private Batch New(int rows, int columns) => Executor.NewBatch(_symmetry.Layout, rows, columns);

    /// <summary>Noise would grow into other representations, so each step ends with the mean over the group.</summary>
    private void Step(Batch z, double level)
    {
        var chain = Executor.For(_symmetry.Layout);
        Matrices restricted = chain.Scratch(_bands.Size, _bands.Size), spare = chain.Scratch(_bands.Size, States.Columns);
        chain.Restrict(z, _marks, level, restricted);
        for (var n = 0; n < Powers; n++)
            chain.Multiply(restricted, _frames, spare).MultiplyElements(spare, _usable.View.Transposed, _frames, 1 / level);
        chain.Run();
        Executor.Orthonormalise(_frames);
        _symmetry.Expand(_frames, isFrames: true, States);
        _symmetry.Reduce(States, isFrames: true, _frames);
        Executor.For(_symmetry.Layout).MultiplyElements(_frames, _usable.View.Transposed, _frames).Run();
        Executor.Orthonormalise(_frames);
        _symmetry.Expand(_frames, isFrames: true, States);
    }

    private void DrawInFrozenStates(double[] marks)
    {
        Executor.For(_symmetry.Layout).Fill(_mixed, 1).Run();
        for (var n = 0; n < Rounds; n++)
            Step(_mixed, Pull);

        using var shares = New(1, _bands.Size);
        Executor.For(_symmetry.Layout).DiagonalOfProduct(_frames.View.Transposed, _frames.View.Transposed, shares).Run();
        foreach (var (at, share) in Executor.DownloadReal(shares).Index())
        {
            var (i, n) = Math.DivRem(at, _bands.Size);
            if (marks[_symmetry.Group.Irreducible[i] * _bands.Size + n] > 0 && !(share > 1 - Missing))
            {
                throw _symmetry.Group.Fault(null, i, $"the frozen band {n + 1} has a symmetry that no function is left for. " +
                    "Lower the frozen window, or add orbitals that have it.");
            }
        }
    }
}
