namespace WannierGpu.Localisation;

/// <summary>
/// The overlaps of frames V(k), bands × functions with orthonormal columns, whose span is free as well as their gauge. A tangent is
/// V A + D: the <see cref="Tangent"/> A turns the gauge, and D, which follows it in the column row by row, moves the subspace. D is
/// orthogonal to V, and vanishes on the frozen states, which therefore stay in the span.
/// </summary>
internal sealed class FrameOverlaps : DiagonalOverlaps
{
    private readonly bool _real;

    /// <summary>Rows that are 1 for the free bands, and for the frozen ones.</summary>
    private readonly Batch _free, _frozen;

    /// <summary>M(k, b) V(k + b) for each pair.</summary>
    private readonly Batch[] _images;

    /// <summary>The gradient with respect to the elements of V.</summary>
    private readonly Batch _force;

    /// <summary>The projector V†FV on the combinations of the functions that are frozen states, as of the last gradient.</summary>
    private readonly Batch _pinned;

    private bool _isPushed, _hasImages;

    /// <param name="bands">The overlaps of all the bands.</param>
    /// <param name="size">The number of functions.</param>
    /// <param name="marks">At [k × bands + n]: above 0 for a frozen state, 0 for a free one, and below 0 for one that is not used.</param>
    /// <param name="real">Whether the gradient keeps a real frame real.</param>
    public FrameOverlaps(ResidentOverlaps bands, int size, double[] marks, bool real)
        : base(bands, size)
    {
        var (free, frozen) = (new double[marks.Length], new double[marks.Length]);
        for (var n = 0; n < marks.Length; n++)
            (free[n], frozen[n]) = (marks[n] == 0 ? 1 : 0, marks[n] > 0 ? 1 : 0);
        (_real, _free, _frozen) = (real, bands.Executor.NewRows(bands.Layout, free), bands.Executor.NewRows(bands.Layout, frozen));
        (_force, _pinned, _images) = (bands.NewField(bands.Size, size), bands.NewField(size, size), new Batch[Pairs]);
        for (var b = 0; b < Pairs; b++)
            _images[b] = bands.NewField(bands.Size, size);
    }

    /// <summary>The frame that was visited last, which this does not own.</summary>
    public Batch Point { get; private set; } = null!;

    public Matrices Turn(Matrices tangent) => tangent.Block(0, 0, Tangent.Length(Size), 1);

    public Matrices Drift(Matrices tangent) => tangent.Block(Tangent.Length(Size), 0, Bands.Size * Size, 1);

    public override ISpace OpenSpace() => new FrameSpace(this);

    /// <summary>Somewhere for another term of the functional to write its gradient in V, which the next pull-back takes in.</summary>
    public Matrices Push()
    {
        _isPushed = true;
        return _force;
    }

    /// <summary>With d = v†Mv′, a slope s pulls v along s Mv′, and v′ along s* M†v.</summary>
    protected override void PullBack(Batch gradient)
    {
        // The images make way for the pulls on the neighbours, so a second gradient at one point needs them again.
        if (!_hasImages)
            Compute(Point);
        var chain = Bands.Chain();
        var (scaled, weights) = (chain.Scratch(Bands.Size, Size), Bands.Weights(2));
        for (var b = 0; b < Pairs; b++)
        {
            var (slopes, weight) = (Terms.View.Row(b), weights[b]);
            chain.MultiplyElements(_images[b], slopes, _force, weight, b > 0 || _isPushed ? 1 : 0)
                .MultiplyElements(Point, slopes, scaled, weight, conjugate: true).MultiplyAdjoint(Bands.Fields[b], scaled, _images[b]);
        }

        chain.Run();
        (_isPushed, _hasImages, chain) = (false, false, Bands.Chain());
        Matrices arriving = chain.Scratch(Bands.Size, Size), within = chain.Scratch(Size, Size);
        for (var b = 0; b < Pairs; b++)
            chain.Gather(_images[b], Bands.Back[b], arriving).Combine(1, _force, 1, arriving, _force);
        if (_real)
            chain.RealPart(_force, _force);
        Pin(chain, Point);
        Constrain(chain, Point, _force, within, arriving).Copy(arriving, Drift(gradient).Folded(Size)).Pack(within, Turn(gradient)).Run();
    }

    /// <summary>
    /// Splits X at the <paramref name="frame"/> where the gradient was last taken: into V†X, and the D that the constraints allow.
    /// </summary>
    public Chain Constrain(Chain chain, Matrices frame, Matrices x, Matrices within, Matrices drift)
    {
        var outward = chain.Scratch(Bands.Size, Size);
        return chain.MultiplyAdjoint(frame, x, within).MultiplyAdd(frame, within, outward, -1, 1, x)
            .MultiplyElements(outward, _free.View.Transposed, outward).MultiplyAdd(outward, _pinned, drift, -1, 1, outward);
    }

    /// <summary>Moves frames by the part of <paramref name="step"/> times a table that the constraints allow.</summary>
    public void Displace(Batch frames, Batch table, double step)
    {
        var chain = Bands.Chain();
        var (x, drift) = (chain.Repeated(table), chain.Scratch(Bands.Size, Size));
        if (_real)
            chain.RealPart(x, x);
        Constrain(Pin(chain, frames), frames, x, chain.Scratch(Size, Size), drift).Combine(1, frames, step, drift, frames).Run();
        Bands.Executor.Orthonormalise(frames);
    }

    public override void Dispose()
    {
        foreach (var batch in (Batch[])[_free, _frozen, _force, _pinned, .. _images])
            batch.Dispose();
        base.Dispose();
    }

    protected override void Compute(Batch point)
    {
        (Point, _hasImages, var chain) = (point, true, Bands.Chain());
        var next = chain.Scratch(Bands.Size, Size);
        for (var b = 0; b < Pairs; b++)
        {
            chain.Gather(point, Bands.Forward[b], next).Multiply(Bands.Fields[b], next, _images[b])
                .DiagonalOfProduct(point, _images[b], Values.View.Row(b));
        }

        chain.Run();
    }

    private Chain Pin(Chain chain, Matrices frames)
    {
        var frozen = chain.Scratch(Bands.Size, Size);
        return chain.MultiplyElements(frames, _frozen.View.Transposed, frozen).MultiplyAdjoint(frames, frozen, _pinned);
    }
}
