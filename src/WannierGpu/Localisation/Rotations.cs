namespace WannierGpu.Localisation;

/// <summary>A way to get U(k)† M(k, b) U(k + b), and what a spread needs of it. Everything refers to the U that was visited last.</summary>
internal interface IRotation : IDisposable
{
    /// <summary>Writes the diagonals, a row for each b. The gauge must stay as it is while anything else is asked.</summary>
    void Visit(Batch gauge, Batch diagonals);

    /// <inheritdoc cref="SpreadGradient.Gradient"/>
    void PullBack(Batch slopes, bool real, Batch gradient);

    /// <summary>Lends the overlaps of each b in turn.</summary>
    void ForEach(Action<int, Batch> use);
}

/// <summary>Keeps the rotated overlaps, from which the gradient takes no further product.</summary>
internal sealed class StoredRotation(ResidentOverlaps bands) : IRotation
{
    private readonly ResidentOverlaps _rotated = new(bands.Executor, bands.Neighbours, bands.Layout, bands.Size);

    public void Visit(Batch gauge, Batch diagonals)
    {
        var chain = bands.Chain().Rotate(gauge, bands.Fields, bands.Forward, _rotated.Fields);
        for (var b = 0; b < _rotated.Fields.Length; b++)
            chain.Copy(_rotated.Fields[b].View.Diagonal, diagonals.View.Row(b));
        chain.Run();
    }

    public void PullBack(Batch slopes, bool real, Batch gradient) =>
        bands.Chain().Gradient(_rotated.Fields, slopes, bands.Back, bands.Weights(1), real, gradient).Run();

    public void ForEach(Action<int, Batch> use)
    {
        for (var b = 0; b < _rotated.Fields.Length; b++)
            use(b, _rotated.Fields[b]);
    }

    public void Dispose() => _rotated.Dispose();
}

/// <summary>Keeps nothing: see <see cref="SpreadOfFour"/>.</summary>
internal sealed class RotationOfFour(ResidentOverlaps bands) : IRotation
{
    private readonly Stencil _stencil = new(bands.Executor, bands.Fields, bands.Forward, bands.Weights(2));
    private Batch _gauge = null!;

    public void Visit(Batch gauge, Batch diagonals) => bands.Chain().DiagonalsOfFour(_gauge = gauge, _stencil, diagonals).Run();

    public void PullBack(Batch slopes, bool real, Batch gradient) =>
        bands.Chain().GradientOfFour(_gauge, _stencil, slopes, real, gradient).Run();

    public void ForEach(Action<int, Batch> use)
    {
        using var rotated = bands.NewField(bands.Size, bands.Size);
        for (var b = 0; b < bands.Fields.Length; b++)
        {
            bands.Chain().Rotate(_gauge, [bands.Fields[b]], [bands.Forward[b]], [rotated]).Run();
            use(b, rotated);
        }
    }

    public void Dispose() => _stencil.Dispose();
}
