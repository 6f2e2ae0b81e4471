namespace WannierGpu.Interpolation;

/// <summary>
/// Cuts a list of k-points, or the lines of a mesh, into pieces of bounded memory. On a line only one coordinate changes, so the sum over
/// the other two components of R is made once for the line, as a matrix product, and a dozen terms are left for each point.
/// </summary>
internal sealed class PointStream : IDisposable
{
    /// <summary>What a piece may take of the host's memory, and of a GPU's own.</summary>
    private const long HostBytes = 96 << 20, GpuBytes = 1 << 30;

    /// <summary>The square matrices that the longest chain holds for a point.</summary>
    private const int Intermediates = 12;

    /// <summary>Enough for a CPU thread between two meetings, and few enough to stay in its cache.</summary>
    private const int TilesInTurn = 16;

    private readonly SeriesTable _table;
    private readonly Batch _along;
    private readonly List<int> _starts = [];
    private readonly Int3 _mesh;
    private readonly int _axis, _most, _length;

    public PointStream(Executor executor, LatticeSeries series, Operators operators, UnitCell? cell, Int3 mesh = default)
    {
        (Executor, _mesh, _axis, Interleave) = (executor, mesh, LongestAxis(mesh), executor.LayoutFor(int.MaxValue, 1).Interleave);
        _table = new SeriesTable(executor, series, operators, cell, _axis);
        for (var r = 0; r < _table.Vectors.Length; r++)
        {
            if (r == 0 || _table.Vectors[r][_axis] != _table.Vectors[r - 1][_axis])
                _starts.Add(r);
        }

        var components = new Complex[3 * _starts.Count];
        for (var n = 0; n < _starts.Count; n++)
            components[3 * n + _axis] = _table.Vectors[_starts[n]][_axis];
        _along = executor.NewTable(3, _starts.Count, components);
        _starts.Add(_table.Vectors.Length);

        // A GPU holds the intermediates of every point, and the CPU only what is kept: at most the transitions.
        var perPoint = 16.0 * Size * Size * (executor.LaneWidth == 1 ? Intermediates + 5 : 5) + 16.0 * _table.Vectors.Length;
        var budget = Math.Min(executor.SharesHostMemory ? HostBytes : GpuBytes, executor.Capacity / 4) / 2;
        var tiles =
            (int)Math.Clamp(budget / (perPoint * Interleave), 1, executor.Concurrency * (executor.SharesHostMemory ? TilesInTurn : 1));
        var across = (Math.Max(mesh[_axis], 1) - 1) / Interleave + 1;
        (_most, _length) = (tiles * Interleave, ((across - 1) / ((across - 1) / tiles + 1) + 1) * Interleave);
        SegmentsInPiece = (int)Math.Clamp(budget / (16L * _along.Columns * _table.Rows.Columns), 1, _most / _length);
    }

    public Executor Executor { get; }

    public int Interleave { get; }

    public int Size => _table.Size;

    private int SegmentsInPiece { get; }

    /// <summary>The number of lines in a mesh.</summary>
    public static long Lines(Int3 mesh) => (long)mesh.X * mesh.Y * mesh.Z / mesh[LongestAxis(mesh)];

    /// <summary>The work on some points, with three products for each operator.</summary>
    public static Footprint Footprint(LatticeSeries series, Operators operators, double points) => Devices.Footprint.OfStream(
        series.Size, 24.0 * points * ((int)operators + 1) * Math.Pow(series.Size, 3), SeriesTable.Bytes(series, operators) + 2 * HostBytes);

    /// <summary>Pieces that hold the points in their order, and after them some of no weight. Each lasts until the next is taken.</summary>
    public IEnumerable<Piece> Over(IReadOnlyList<Vec3> points, double weight = 1)
    {
        for (var first = 0; first < points.Count; first += _most)
        {
            var count = Math.Min(_most, points.Count - first);
            var listed = new WeightedPoint[((count - 1) / Interleave + 1) * Interleave];
            for (var n = 0; n < count; n++)
                listed[n] = new(points[first + n], weight);
            using var piece = new Piece(Executor, LayoutOf(listed), listed, Size, _table.Components, _table.Rows);
            yield return piece;
        }
    }

    /// <summary>Pieces that cover some lines of the mesh. The weights of the whole mesh add up to 1.</summary>
    public IEnumerable<Piece> OverLines(long firstLine, long endLine)
    {
        var perLine = (_mesh[_axis] - 1) / _length + 1;
        var (terms, columns) = (_along.Columns, _table.Rows.Columns);
        for (var first = firstLine * perLine; first < endLine * perLine; first += SegmentsInPiece)
        {
            var count = (int)Math.Min(SegmentsInPiece, endLine * perLine - first);
            var (listed, phases) = (new WeightedPoint[count * _length], new Complex[count * _table.Vectors.Length]);
            for (var s = 0; s < count; s++)
                Lay((first + s) / perLine, (int)((first + s) % perLine) * _length, listed.AsSpan(s * _length, _length), phases.AsSpan(s),
                    count);

            using Batch waves = Executor.NewTable(count, _table.Vectors.Length, phases),
                sums = Executor.NewBatch(Layout.Single, count, terms * columns);
            var chain = Executor.For(Layout.Single);
            for (var t = 0; t < terms; t++)
            {
                var (start, rows) = (_starts[t], _starts[t + 1] - _starts[t]);
                chain.Multiply(
                    waves.View.Block(0, start, count, rows), _table.Rows.Block(start, 0, rows, columns),
                    sums.View.Block(0, t * columns, count, columns));
            }

            chain.Run();
            var tables = sums.View.Row(0).Transposed.Folded(columns) with { Count = count, TileStride = sums.View.RowStride };
            using var piece = new Piece(Executor, LayoutOf(listed), listed, Size, _along, tables);
            yield return piece;
        }
    }

    public void Dispose()
    {
        _along.Dispose();
        _table.Dispose();
    }

    private static int LongestAxis(Int3 mesh) => mesh.Z >= Math.Max(mesh.X, mesh.Y) ? 2 : mesh.Y >= mesh.X ? 1 : 0;

    private Layout LayoutOf(WeightedPoint[] listed) => new(listed.Length, Interleave, Math.Clamp(64 / (Size * Size), 1, 4));

    /// <summary>The points of a stretch of one line, and exp(2πi k·R) without the coordinate along it, at every stride-th place.</summary>
    private void Lay(long line, int from, Span<WeightedPoint> points, Span<Complex> phases, int stride)
    {
        var (slow, fast) = (_axis == 0 ? 1 : 0, _axis == 2 ? 1 : 2);
        var start = (double)(line / _mesh[fast]) / _mesh[slow] * Int3.Unit(slow).ToVec3()
            + (double)(line % _mesh[fast]) / _mesh[fast] * Int3.Unit(fast).ToVec3();
        var (weight, along) = (1.0 / _mesh.X / _mesh.Y / _mesh.Z, Int3.Unit(_axis).ToVec3());
        for (var n = 0; n < points.Length; n++)
            points[n] = new(start + (double)(from + n) / _mesh[_axis] * along, from + n < _mesh[_axis] ? weight : 0);
        for (var r = 0; r < _table.Vectors.Length; r++)
            phases[r * stride] = ComplexRows.Phase(start.Dot(_table.Vectors[r].ToVec3()));
    }
}
