namespace WannierGpu.Kernels;

/// <summary>
/// Kernels to be run in order on batches of one layout. A GPU launches them one after another. The CPU takes a few tiles at a time
/// through all of them, so that what they pass on stays in its cache. Hence the one rule: a kernel may read other matrices than its
/// own (a gather, a reduction) only from batches that the chain does not write.
/// </summary>
internal sealed class Chain(Executor executor, Layout layout)
{
    private readonly List<Batch> _scratch = [];

    public Executor Executor => executor;

    public Layout Layout => layout;

    public List<Step> Steps { get; } = [];

    /// <summary>Matrices for intermediate values, which last until the chain has run.</summary>
    public Matrices Scratch(int rows, int columns)
    {
        var batch = new Batch(executor, layout with { Count = executor.ScratchTiles(layout) * layout.Interleave }, rows, columns);
        _scratch.Add(batch);
        return batch.View with { ScratchStride = batch.View.TileStride, TileStride = 0, Count = layout.Count };
    }

    /// <summary>Appends a kernel, having checked that the operands which it takes a matrix to a lane fit the chain.</summary>
    public Chain Add<TKernel>(in TKernel kernel, params ReadOnlySpan<Matrices> operands)
        where TKernel : unmanaged, IKernel
    {
        foreach (var operand in operands)
        {
            if (operand.Count != layout.Count || operand.Interleave != layout.Interleave)
                throw new ArgumentException($"An operand of {typeof(TKernel).Name} does not have the chain's layout.", nameof(operands));
        }

        Steps.Add(new Step<TKernel>(kernel));
        return this;
    }

    /// <summary>
    /// The same with a crew of about so many threads for each item, where the executor has crews. Idle lanes then run too.
    /// </summary>
    public Chain AddShared<TKernel>(in TKernel kernel, int crew, params ReadOnlySpan<Matrices> operands)
        where TKernel : unmanaged, IKernel =>
        crew > 1 && executor.HasCrews ? Add(new Crewed<TKernel>(kernel, 1 << int.Log2(crew)), operands) : Add(kernel, operands);

    public void Run()
    {
        try
        {
            executor.Execute(this);
        }
        finally
        {
            foreach (var batch in _scratch)
                batch.Dispose();
        }
    }

    /// <summary>Guards a kernel's memory accesses, which nothing checks once it runs.</summary>
    public static void RequireShape(in Matrices operand, int rows, int columns)
    {
        if (operand.Rows != rows || operand.Columns != columns)
            throw new ArgumentException(
                $"Expected {rows}×{columns} matrices, but they are {operand.Rows}×{operand.Columns}.", nameof(operand));
    }
}
