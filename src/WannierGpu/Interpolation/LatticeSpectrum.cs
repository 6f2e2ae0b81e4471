namespace WannierGpu.Interpolation;

/// <summary>
/// Takes a <see cref="Tangent"/> over the grid to real space and back, without the factors 1/Nₖ. In a spectrum the lanes hold different
/// elements of the matrix, and the cells R run down a column, in the order of the grid's points.
/// </summary>
internal sealed class LatticeSpectrum : IDisposable
{
    private readonly ResidentOverlaps _bands;
    private readonly FourierTransform _transform;
    private readonly Batch _first, _second;

    /// <summary>The spectra lie in <paramref name="room"/> as far as they fit, and overwrite it.</summary>
    public LatticeSpectrum(ResidentOverlaps bands, int size, Batch? room = null)
    {
        var (executor, grid) = (bands.Executor, bands.Grid);
        (_bands, Layout) = (bands, executor.LayoutFor(Tangent.Length(size), 1) with { Block = 1 });
        _transform = new FourierTransform(executor, grid.Size.X, grid.Size.Y, grid.Size.Z);
        _first = room?.Lend(0, Layout, grid.Count, 1) ?? executor.NewBatch(Layout, grid.Count, 1);
        _second = room?.Lend(_first.Bytes, Layout, grid.Count, 1) ?? executor.NewBatchLike(_first);
    }

    public Layout Layout { get; }

    /// <summary>The row and the column of each number of a tangent. One that holds two diagonal elements names the first.</summary>
    public static (int M, int N) Element(int place, int size)
    {
        var diagonal = (int)Tangent.OnDiagonal(0, size);
        var n = (int)((1 + Math.Sqrt(1 + 8.0 * place)) / 2);
        return place < diagonal ? (place - (int)Tangent.Above(0, n), n) : (2 * (place - diagonal), 2 * (place - diagonal));
    }

    /// <summary>Begins a chain with x(R) = Σₖ exp(−ik·R) x(k). The caller may put what it makes of that in the spare.</summary>
    public Chain Forward(Matrices tangent, out Matrices spectrum, out Matrices spare)
    {
        (spectrum, spare) = (_first, _second);
        var chain = _bands.Executor.For(Layout).Transpose(tangent, spectrum);
        _transform.Append(chain, -1, ref spectrum, ref spare);
        return chain;
    }

    /// <summary>Ends a chain with x(k) = Σ exp(ik·R) x(R), and runs it.</summary>
    public void Back(Chain chain, Matrices spectrum, Matrices spare, Matrices tangent)
    {
        _transform.Append(chain, 1, ref spectrum, ref spare);
        chain.Run();
        _bands.Chain().Transpose(spectrum, tangent).Run();
    }

    public void Download(Matrices spectrum, Span<Complex> values) =>
        (spectrum.Address == _first.View.Address ? _first : _second).Download(values);

    public void Dispose()
    {
        _transform.Dispose();
        _first.Dispose();
        _second.Dispose();
    }
}
