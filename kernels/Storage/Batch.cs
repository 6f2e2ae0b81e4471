using System.Buffers;
using System.Numerics;

namespace WannierGpu.Kernels;

/// <summary>A batch of complex matrices that lives in an executor's memory until it is disposed. Its contents start undefined.</summary>
internal sealed class Batch : IDisposable
{
    private readonly Executor _executor;

    public Batch(Executor executor, Layout layout, int rows, int columns)
    {
        var dense = Matrices.Dense(layout, rows, columns);
        (_executor, Layout) = (executor, layout);
        View = dense with { Address = executor.Allocate(layout.Tiles * dense.TileStride) };
        executor.Alive.Add(this);
    }

    public Layout Layout { get; }

    public Matrices View { get; }

    public int Count => Layout.Count;

    public long Bytes => Layout.Tiles * View.TileStride;

    public int Rows => View.Rows;

    public int Columns => View.Columns;

    public static implicit operator Matrices(Batch batch) => batch.View;

    /// <summary>Fills the batch from matrices that follow each other in <paramref name="values"/>, each column by column.</summary>
    public Batch Upload(ReadOnlySpan<Complex> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, (long)Count * Rows * Columns, nameof(values));
        var (buffer, tiles) = RentStage();
        for (var tile = 0; tile < Layout.Tiles; tile += tiles)
        {
            var stage = buffer.AsSpan(0, Doubles(Math.Min(tiles, Layout.Tiles - tile)));
            stage.Clear();
            for (int k = 0, first = tile * Layout.Interleave; k < Math.Min(tiles * Layout.Interleave, Count - first); k++)
                Spread(values.Slice((first + k) * Rows * Columns, Rows * Columns), stage[Start(k)..]);
            _executor.Write(View.Address + tile * View.TileStride, stage);
        }

        ArrayPool<double>.Shared.Return(buffer);
        return this;
    }

    /// <summary>The inverse of <see cref="Upload"/>.</summary>
    public void Download(Span<Complex> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, (long)Count * Rows * Columns, nameof(values));
        var (buffer, tiles) = RentStage();
        for (var tile = 0; tile < Layout.Tiles; tile += tiles)
        {
            var stage = buffer.AsSpan(0, Doubles(Math.Min(tiles, Layout.Tiles - tile)));
            _executor.Read(View.Address + tile * View.TileStride, stage);
            for (int k = 0, first = tile * Layout.Interleave; k < Math.Min(tiles * Layout.Interleave, Count - first); k++)
                Collect(stage[Start(k)..], values.Slice((first + k) * Rows * Columns, Rows * Columns));
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    public Complex[] Download()
    {
        var values = new Complex[checked(Count * Rows * Columns)];
        Download(values);
        return values;
    }

    public void Dispose()
    {
        if (_executor.Alive.Remove(this))
            _executor.Free(View.Address);
    }

    private static int InDoubles(long bytes) => checked((int)(bytes / sizeof(double)));

    private (double[] Buffer, int Tiles) RentStage()
    {
        var tiles = (int)Math.Clamp(_executor.TransferBytes / View.TileStride, 1, Layout.Tiles);
        return (ArrayPool<double>.Shared.Rent(Doubles(tiles)), tiles);
    }

    private int Doubles(int tiles) => InDoubles(tiles * View.TileStride);

    private int Start(int k) => Doubles(k / Layout.Interleave) + k % Layout.Interleave;

    private void Spread(ReadOnlySpan<Complex> matrix, Span<double> stage)
    {
        var (down, across, imaginary) = (InDoubles(View.RowStride), InDoubles(View.ColumnStride), InDoubles(View.Imaginary));
        for (int j = 0, n = 0, rows = Rows; n < matrix.Length; j++)
        {
            for (int i = 0, at = j * across; i < rows; i++, n++, at += down)
                (stage[at], stage[at + imaginary]) = (matrix[n].Real, matrix[n].Imaginary);
        }
    }

    private void Collect(ReadOnlySpan<double> stage, Span<Complex> matrix)
    {
        var (down, across, imaginary) = (InDoubles(View.RowStride), InDoubles(View.ColumnStride), InDoubles(View.Imaginary));
        for (int j = 0, n = 0, rows = Rows; n < matrix.Length; j++)
        {
            for (int i = 0, at = j * across; i < rows; i++, n++, at += down)
                matrix[n] = new Complex(stage[at], stage[at + imaginary]);
        }
    }
}
