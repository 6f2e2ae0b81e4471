namespace WannierGpu.Symmetry;

/// <summary>
/// A <see cref="SiteSymmetry"/> on the device. It acts on frames, bands × functions, as X → d X D†, and on matrices between the functions
/// as X → D X D†.
/// </summary>
internal sealed class ResidentSymmetry : IDisposable
{
    private readonly Executor _executor;
    private readonly Layout _whole;

    /// <summary>At the irreducible points: a row of their images; and d and D for each operation.</summary>
    private readonly Batch _images;
    private readonly Batch[] _bands, _functions;

    /// <summary>At every point: the irreducible one that it comes from, and the d and D that take it there.</summary>
    private readonly Batch _origins, _bandsTo, _functionsTo;

    public ResidentSymmetry(SiteSymmetry group, ResidentOverlaps grid)
    {
        (Group, _executor, _whole, Layout) = (group, grid.Executor, grid.Layout, grid.Layout with { Count = group.Irreducible.Length });
        var images = new double[Layout.Count * group.Operations];
        for (var n = 0; n < images.Length; n++)
            images[n] = group.Images[n % group.Operations][n / group.Operations];
        _images = _executor.NewRows(Layout, images);
        (_bands, _functions) = (Array.ConvertAll(group.Bands, Upload), Array.ConvertAll(group.Functions, Upload));

        var origins = group.Origins(_whole.Count);
        _origins = _executor.NewRows(_whole, Array.ConvertAll(origins, origin => (double)origin!.Value.Point));
        (_bandsTo, _functionsTo) = (Spread(group.Bands), Spread(group.Functions));

        Batch Upload(MatrixField field) => _executor.NewBatch(Layout, field.Rows, field.Rows).Upload(field.Values);

        Batch Spread(MatrixField[] fields)
        {
            var all = new MatrixField(origins.Length, fields[0].Rows, fields[0].Rows);
            for (var k = 0; k < origins.Length; k++)
                fields[origins[k]!.Value.Operation][origins[k]!.Value.Point].CopyTo(all[k]);
            return grid.Upload(all);
        }
    }

    public SiteSymmetry Group { get; }

    /// <summary>That of the irreducible points.</summary>
    public Layout Layout { get; }

    /// <summary>The mean over the group, at the irreducible points, of a field over the whole grid.</summary>
    public void Reduce(Matrices field, bool isFrames, Batch reduced)
    {
        var chain = _executor.For(Layout).Fill(reduced, 0);
        Matrices image = chain.Scratch(field.Rows, field.Columns), half = chain.Scratch(field.Rows, field.Columns);
        for (var g = 0; g < Group.Operations; g++)
            PullBack(chain, field, g, isFrames, image, half, 1.0 / Group.Operations, reduced);
        chain.Run();
    }

    /// <summary>The field over the whole grid that has these values at the irreducible points.</summary>
    public void Expand(Matrices reduced, bool isFrames, Batch field)
    {
        var chain = _executor.For(_whole);
        Matrices half = chain.Scratch(field.Rows, field.Columns), inverse = chain.Scratch(field.Columns, field.Columns);
        chain.Gather(reduced, _origins, field).Multiply(isFrames ? _bandsTo : _functionsTo, field, half).Adjoint(_functionsTo, inverse)
            .Multiply(half, inverse, field).Run();
    }

    /// <summary>Keeps the part of a step of the gauge that keeps its symmetry.</summary>
    public void SymmetriseTangent(Matrices tangent)
    {
        var size = _functionsTo.Rows;
        using Batch generator = _executor.NewBatch(_whole, size, size), reduced = _executor.NewBatch(Layout, size, size);
        _executor.For(_whole).Unpack(tangent, generator).Run();
        Reduce(generator, isFrames: false, reduced);
        Expand(reduced, isFrames: false, generator);
        _executor.For(_whole).Pack(generator, tangent).Run();
    }

    /// <summary>The largest element by which a field of matrices between the functions lacks the symmetry, and where.</summary>
    public (double Size, int Operation, int Point) Asymmetry(Batch field)
    {
        using var points = _executor.NewRows(Layout, Array.ConvertAll(Group.Irreducible, k => (double)k));
        using var difference = _executor.NewBatch(Layout, field.Rows, field.Columns);
        (double Size, int, int) worst = (0, 0, 0);
        for (var g = 0; g < Group.Operations; g++)
        {
            var chain = _executor.For(Layout).Gather(field, points, difference);
            PullBack(chain, field, g, false, chain.Scratch(field.Rows, field.Rows), chain.Scratch(field.Rows, field.Rows), -1, difference);
            chain.Run();
            if (_executor.ElementBounds(difference, 0) is var bounds && bounds.Largest > worst.Size)
                worst = (bounds.Largest, g, bounds.Index);
        }

        return worst;
    }

    public void Dispose()
    {
        foreach (var batch in (Batch[])[_images, _origins, _bandsTo, _functionsTo, .. _bands, .. _functions])
            batch.Dispose();
    }

    /// <summary>Adds s d† X(gk) D to a sum.</summary>
    private void PullBack(Chain chain, Matrices field, int g, bool isFrames, Matrices image, Matrices half, double scale, Batch sum) =>
        chain.Gather(field, _images.View.Column(g), image).MultiplyAdjoint(isFrames ? _bands[g] : _functions[g], image, half)
            .MultiplyAdd(half, _functions[g], sum, scale, 1, sum);
}
