namespace WannierGpu.Interpolation;

/// <summary>
/// The operators of an interpolation, in the order in which a <see cref="SeriesTable"/> holds them. Each includes those before.
/// </summary>
internal enum Operators
{
    Hamiltonian = 1,

    /// <summary>∂H/∂k, three of them.</summary>
    Slopes = 4,

    /// <summary>A(k), from the position operator.</summary>
    Positions = 7,

    /// <summary>∇ × A.</summary>
    Curls = 10,
}

/// <summary>
/// A <see cref="LatticeSeries"/> on the device: a row for each R, with the lower triangles of its operators side by side.
/// </summary>
internal sealed class SeriesTable : IDisposable
{
    private readonly Batch _components, _rows;

    /// <summary>The rows are sorted by the component of R along <paramref name="axis"/>. The cell is needed only for derivatives.</summary>
    public SeriesTable(Executor executor, LatticeSeries series, Operators operators, UnitCell? cell = null, int axis = 2)
    {
        var (count, size) = (series.Vectors.Length, series.Size);
        var order = new int[count];
        for (var r = 0; r < count; r++)
            order[r] = r;
        Array.Sort(order, (r, s) => series.Vectors[r][axis].CompareTo(series.Vectors[s][axis]) is not 0 and var sign ? sign : r - s);

        (Size, Vectors) = (size, new Int3[count]);
        var (components, row) = (new Complex[3 * count], new Complex[(int)operators * Triangle]);
        _rows = executor.NewBatch(new Layout(count, 1), 1, row.Length);
        for (var r = 0; r < count; r++)
        {
            var vector = Vectors[r] = series.Vectors[order[r]];
            (components[3 * r], components[3 * r + 1], components[3 * r + 2]) = (vector.X, vector.Y, vector.Z);
            Fill(row, series, order[r], cell?.ToCartesian(vector.ToVec3()) ?? default);
            Transfer.Upload(executor, row, _rows.View.Range(r, 1));
        }

        _components = executor.NewTable(3, count, components);
    }

    public int Size { get; }

    public Int3[] Vectors { get; }

    /// <summary>The vectors, for <see cref="FourierSeries"/>.</summary>
    public Matrices Components => _components;

    /// <summary>All the operators, as one matrix.</summary>
    public Matrices Rows => _rows.View with { Rows = _rows.Count, RowStride = _rows.View.TileStride, Count = 1 };

    private int Triangle => Size * (Size + 1) / 2;

    public static double Bytes(LatticeSeries series, Operators operators) =>
        8.0 * series.Vectors.Length * (int)operators * series.Size * (series.Size + 1);

    public void Dispose()
    {
        _components.Dispose();
        _rows.Dispose();
    }

    private void Fill(Span<Complex> row, LatticeSeries series, int r, Vec3 cartesian)
    {
        for (int o = 0, at = 0; at < row.Length; o++)
        {
            var (a, b, c) = ((o + 2) % 3, o % 3, (o + 1) % 3);
            for (var i = 0; i < Size; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    row[at++] = o switch
                    {
                        0 => series.Operators[0][r, i, j],
                        < 4 => new Complex(0, cartesian[a]) * series.Operators[0][r, i, j],
                        < 7 => series.Operators[1 + a][r, i, j],
                        _ => Complex.ImaginaryOne *
                            (cartesian[b] * series.Operators[1 + c][r, i, j] - cartesian[c] * series.Operators[1 + b][r, i, j]),
                    };
                }
            }
        }
    }
}
