namespace WannierGpu.Localisation;

/// <summary>
/// The diagonal d(k, b) of V(k)† M(k, b) V(k + b), which is all that a spread depends on, at the V that was visited last. A subclass
/// knows how it follows from V, and so holds the chain rule.
/// </summary>
internal abstract class DiagonalOverlaps(ResidentOverlaps bands, int size) : IDisposable
{
    private Superlattice? _supercell;

    /// <summary>Between the states that V mixes.</summary>
    public ResidentOverlaps Bands => bands;

    /// <summary>The number of functions.</summary>
    public int Size => size;

    public Objective Objective { get; init; } = Objective.Usual;

    /// <summary>The number of functions, from the first, that a functional sums over.</summary>
    public int Counted => Objective.Functions ?? size;

    public int Pairs => bands.Neighbours.Count;

    public CentreFit Fit { get; } = new(bands.Neighbours);

    /// <summary>Row b holds d(k, b).</summary>
    public Batch Values { get; } = bands.NewField(bands.Neighbours.Count, size);

    /// <summary>
    /// Of the same shape, for a functional's terms and then their slopes s: a change in d changes a term by Re(s δd). Between a gradient
    /// and the next evaluation it is free for other use.
    /// </summary>
    public Batch Terms { get; } = bands.NewField(bands.Neighbours.Count, size);

    /// <summary>The mean of d over k, at [n × pairs + b].</summary>
    public Complex[] Means { get; private set; } = [];

    public void Visit(Batch point)
    {
        Compute(point);
        Means = bands.Executor.Sum(Values);
        foreach (ref var mean in Means.AsSpan())
            mean /= bands.Grid.Count;
    }

    /// <summary>Centres that are right to within the scatter of the phases.</summary>
    public Vec3[] EstimateCentres()
    {
        var centres = new Vec3[size];
        for (var n = 0; n < size; n++)
            centres[n] = Fit.Estimate(Means.AsSpan(n * Pairs, Pairs));
        return centres;
    }

    /// <summary>The functional that the objective names.</summary>
    public ISpread NewSpread() => Objective.IsStengelSpaldin ? new SmoothSpread(this) : new MarzariVanderbiltSpread(this);

    /// <summary>The shortest image of a vector between centres, which the grid knows only modulo its supercell.</summary>
    public Vec3 Nearest(Vec3 vector)
    {
        var shifts = new List<Int3>();
        (_supercell ??= new Superlattice(bands.Neighbours.Cell, bands.Grid.Size)).NearestImages(vector, 0, 0, shifts);
        return vector + _supercell.Cartesian(shifts[0]);
    }

    /// <summary>The gradient of Σ_b 2w ⟨terms⟩ over the functions that count, from the slopes in <see cref="Terms"/>.</summary>
    public void Differentiate(Batch gradient)
    {
        if (Counted < size)
            bands.Chain().Fill(Terms.View.Block(0, Counted, Pairs, size - Counted), 0).Run();
        PullBack(gradient);
    }

    /// <summary>The space in which V moves. The caller disposes it.</summary>
    public abstract ISpace OpenSpace();

    public virtual void Dispose() => ReleaseDiagonals();

    /// <summary>Frees their memory once nothing more is to be evaluated.</summary>
    public void ReleaseDiagonals()
    {
        Values.Dispose();
        Terms.Dispose();
    }

    /// <summary>The chain rule, from the slopes in <see cref="Terms"/>.</summary>
    protected abstract void PullBack(Batch gradient);

    /// <summary>Fills <see cref="Values"/>.</summary>
    protected abstract void Compute(Batch point);
}
