namespace WannierGpu.Interpolation;

/// <summary>A k-point in reciprocal vectors, and its weight in a sum. Points that only fill a tile have none.</summary>
internal readonly record struct WeightedPoint(Vec3 K, double Weight);

/// <summary>
/// Whole tiles of k-points, and the chain that finds their states. Each quantity is appended to the chain when it is asked for, and lies
/// in its scratch. Within a degenerate level, diagonal elements are means.
/// </summary>
internal sealed class Piece : IDisposable
{
    private readonly List<Batch> _batches = [];
    private readonly Matrices _waves, _tables;
    private readonly int _size;
    private Matrices _exact, _states, _operator, _half;

    /// <summary>The operators are Σᵣ exp(2πi k·Rᵣ) times row r of one of the <paramref name="tables"/>.</summary>
    public Piece(Executor executor, Layout layout, WeightedPoint[] listed, int size, Matrices vectors, Matrices tables)
    {
        (Chain, Listed, _size, _tables) = (executor.For(layout), listed, size, tables);
        var values = new Complex[3 * listed.Length];
        for (var n = 0; n < listed.Length; n++)
            (values[3 * n], values[3 * n + 1], values[3 * n + 2]) = (new(listed[n].K.X, listed[n].Weight), listed[n].K.Y, listed[n].K.Z);
        Points = Keep(1, 3).Upload(values);
        _waves = Chain.PlaneWaves(vectors, Points);
    }

    public Chain Chain { get; }

    public WeightedPoint[] Listed { get; }

    /// <summary>As <see cref="Sticks"/> takes them.</summary>
    public Matrices Points { get; }

    /// <summary>A batch that outlasts the chain, until the piece is disposed.</summary>
    public Batch Keep(int rows, int columns)
    {
        _batches.Add(Chain.Executor.NewBatch(Chain.Layout, rows, columns));
        return _batches[^1];
    }

    /// <summary>The energies, ascending. This comes first, and everything else needs the <paramref name="states"/>.</summary>
    public Matrices Diagonalise(bool states)
    {
        (_exact, _operator) = (Chain.Scratch(1, _size), Chain.Scratch(_size, _size));
        if (states)
            (_states, _half) = (Chain.Scratch(_size, _size), Chain.Scratch(_size, _size));
        Chain.Diagonalise(Operator(0), _exact, _states);
        return Chain.MeansOverLevels(_exact, _exact);
    }

    /// <summary>⟨n|O|n⟩ as three rows, for the three operators that end with <paramref name="last"/>.</summary>
    public Matrices Diagonals(Operators last)
    {
        var rows = Chain.Scratch(3, _size);
        for (var a = 0; a < 3; a++)
            Chain.Multiply(Operator((int)last - 3 + a), _states, _half).DiagonalOfProduct(_states, _half, rows.Row(a));
        return Chain.MeansOverLevels(_exact, rows);
    }

    /// <summary>⟨n|O|m⟩ for those three, one below the other.</summary>
    public Matrices Rotated(Operators last)
    {
        var stack = Chain.Scratch(3 * _size, _size);
        for (var a = 0; a < 3; a++)
            Chain.Multiply(Operator((int)last - 3 + a), _states, _half)
                .MultiplyAdjoint(_states, _half, stack.Block(a * _size, 0, _size, _size));
        return stack;
    }

    /// <summary>What <see cref="Diagonals"/> would give, from what <see cref="Rotated"/> gave.</summary>
    public Matrices DiagonalsOf(Matrices stack) =>
        Chain.MeansOverLevels(_exact, stack.Diagonal with { Rows = 3, RowStride = _size * stack.RowStride });

    /// <summary>Each state's weight on the functions that have a 1 in a table of one row.</summary>
    public Matrices Shares(Matrices chosen)
    {
        var row = Chain.Scratch(1, _size);
        Chain.MultiplyElements(_states, Chain.Repeated(chosen).Transposed, _half).DiagonalOfProduct(_half, _half, row);
        return Chain.MeansOverLevels(_exact, row);
    }

    /// <summary>The rows of <see cref="CurvatureKernel"/>, which are kept.</summary>
    public Batch Curvatures(Matrices energies)
    {
        var cuts = Keep(_size, 2);
        Chain.CurvatureBelow(energies, Rotated(Operators.Slopes), Rotated(Operators.Positions), Diagonals(Operators.Curls), cuts);
        return cuts;
    }

    /// <summary>A copy of scratch that is kept.</summary>
    public Batch Kept(Matrices scratch)
    {
        var copy = Keep(scratch.Rows, scratch.Columns);
        Chain.Copy(scratch, copy);
        return copy;
    }

    public void Dispose() => _batches.ForEach(batch => batch.Dispose());

    private Matrices Operator(int index)
    {
        var triangle = _size * (_size + 1) / 2;
        Chain.SumSeries(_waves, _tables.Block(0, index * triangle, _tables.Rows, triangle), _operator);
        return _operator;
    }
}
