namespace WannierGpu.Bloch;

/// <summary>Overlaps that live on a device: one batch over the grid for each pair ±b.</summary>
internal sealed class ResidentOverlaps : IDisposable
{
    /// <summary>Overlaps whose contents are yet to be written.</summary>
    public ResidentOverlaps(Executor executor, Neighbours neighbours, Layout layout, int size)
    {
        (Executor, Neighbours, Layout, Size) = (executor, neighbours, layout, size);
        (Fields, Forward, Back) = (new Batch[neighbours.Count], new GridMap[neighbours.Count], new GridMap[neighbours.Count]);
        for (var b = 0; b < neighbours.Count; b++)
        {
            Fields[b] = executor.NewBatch(layout, size, size);
            (Forward[b], Back[b]) = (Grid.Map(neighbours.Steps[b]), Grid.Map(-neighbours.Steps[b]));
        }
    }

    public Executor Executor { get; }

    public Neighbours Neighbours { get; }

    public KGrid Grid => Neighbours.Grid;

    public Layout Layout { get; }

    /// <summary>The number of bands.</summary>
    public int Size { get; }

    public Batch[] Fields { get; }

    /// <summary>k → k + b, for each b.</summary>
    public GridMap[] Forward { get; }

    /// <summary>k → k − b, for each b.</summary>
    public GridMap[] Back { get; }

    public static ResidentOverlaps From(Overlaps overlaps, Executor executor)
    {
        var layout = executor.LayoutFor(overlaps.Neighbours.Grid.Count, overlaps.Bands);
        var resident = new ResidentOverlaps(executor, overlaps.Neighbours, layout, overlaps.Bands);
        for (var b = 0; b < resident.Fields.Length; b++)
            resident.Fields[b].Upload(overlaps[b].Values);
        return resident;
    }

    public Chain Chain() => Executor.For(Layout);

    /// <summary>The weights of the pairs in a mean over the grid, times a factor.</summary>
    public double[] Weights(double factor)
    {
        var weights = new double[Fields.Length];
        for (var b = 0; b < weights.Length; b++)
            weights[b] = factor * Neighbours.Weights[b] / Grid.Count;
        return weights;
    }

    /// <summary>A matrix for each k-point.</summary>
    public Batch NewField(int rows, int columns) => Executor.NewBatch(Layout, rows, columns);

    /// <summary>A field on the device, or only its real part.</summary>
    public Batch Upload(MatrixField field, bool real = false)
    {
        var batch = NewField(field.Rows, field.Columns).Upload(field.Values);
        if (real)
            Chain().RealPart(batch, batch).Run();
        return batch;
    }

    public Batch Copy(Batch field)
    {
        var copy = Executor.NewBatchLike(field);
        Chain().Copy(field, copy).Run();
        return copy;
    }

    /// <summary>New overlaps U(k)† M(k, b) U(k + b), between the states that the columns of U describe.</summary>
    public ResidentOverlaps Rotated(Batch u)
    {
        var rotated = new ResidentOverlaps(Executor, Neighbours, Layout, u.Columns);
        Chain().Rotate(u, Fields, Forward, rotated.Fields).Run();
        return rotated;
    }

    /// <summary>U(k) ← U(k) Q, for one matrix Q that is given column by column.</summary>
    public void Mix(Matrices u, Complex[] q)
    {
        using var table = Executor.NewTable(u.Columns, u.Columns, q);
        var chain = Chain();
        var mixed = chain.Scratch(u.Rows, u.Columns);
        chain.Multiply(u, chain.Repeated(table), mixed).Copy(mixed, u).Run();
    }

    public Overlaps Download() => new(Neighbours, Array.ConvertAll(Fields, Residence.ToField));

    public void Dispose()
    {
        foreach (var field in Fields)
            field.Dispose();
    }
}
