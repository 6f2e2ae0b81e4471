using System.Numerics;

namespace WannierGpu.Kernels;

/// <summary>Bounds on the elements of A(k) − d 1 over a batch.</summary>
/// <param name="Largest">The largest magnitude of any element.</param>
/// <param name="Index">The matrix that has it.</param>
/// <param name="SumOfSquares">Σᵢⱼ maxₖ |element|², which no matrix's squared norm exceeds.</param>
internal readonly record struct ElementBounds(double Largest, int Index, double SumOfSquares);

/// <summary>
/// Sums and extremes over the matrices of a batch. The order of the terms depends only on the batch's layout, never on the threads,
/// and the number of launches does not depend on its size. Only the final numbers leave the device.
/// </summary>
internal static class Reduction
{
    /// <summary>The first pass leaves at most this many tiles, which is enough to fill a GPU.</summary>
    private const int MostPartials = 512;

    /// <summary>Each of them stands for at least this many matrices.</summary>
    private const int FewestTerms = 64;

    private delegate Chain Fold(Chain chain, Matrices terms, Matrices partials, int span);

    /// <summary>Σₖ A(k), column by column.</summary>
    public static Complex[] Sum(this Executor executor, Matrices a)
    {
        using var sums = OverBatch(executor, a, Add, Add);
        return sums.Download();
    }

    /// <summary>Σₖ Σᵢ Re(A(k)ᵢⱼ* x(k)ᵢ) for each column j: the real inner products of a vector x with several others.</summary>
    public static double[] InnerProducts(this Executor executor, Matrices a, Matrices x)
    {
        Chain.RequireShape(x, a.Rows, 1);
        using var sums = OverBatch(
            executor, a.Block(0, 0, (a.Rows - 1) / PartialInnerProductKernel.Stretch + 1, a.Columns),
            (chain, _, partials, span) => chain.Add(new PartialInnerProductKernel(a, x, partials, span)), Add);
        using var total = OverBatch(executor, RowsAsBatch(sums), Add, Add);
        var values = total.Download();
        var products = new double[values.Length];
        for (var j = 0; j < products.Length; j++)
            products[j] = values[j].Real;
        return products;
    }

    /// <summary>For each element, column by column, minₖ Re A(k) as the real part, and that k as the imaginary part.</summary>
    public static Complex[] Minimum(this Executor executor, Matrices a)
    {
        using var maxima = OverBatch(executor, a, Largest(Measure.NegatedReal), Largest(Measure.Carried));
        var minima = maxima.Download();
        for (var n = 0; n < minima.Length; n++)
            minima[n] = new Complex(-minima[n].Real, minima[n].Imaginary);
        return minima;
    }

    /// <summary>Bounds on A(k) − <paramref name="diagonal"/> 1.</summary>
    public static ElementBounds ElementBounds(this Executor executor, Matrices a, double diagonal)
    {
        var carried = Largest(Measure.Carried);
        using var maxima = OverBatch(executor, a, Largest(Measure.SquaredDistance, diagonal), carried);
        using var largest = OverBatch(executor, RowsAsBatch(maxima), carried, carried);
        using var sums = OverBatch(executor, RowsAsBatch(maxima), Add, Add);
        var worst = new Complex(-1, 0);
        foreach (var column in largest.Download())
            worst = column.Real > worst.Real ? column : worst;

        double sum = 0;
        foreach (var column in sums.Download())
            sum += column.Real;
        return new ElementBounds(Math.Sqrt(worst.Real), (int)worst.Imaginary, sum);
    }

    private static Chain Add(Chain chain, Matrices terms, Matrices partials, int span) =>
        chain.Add(new PartialSumKernel(terms, partials, span));

    private static Fold Largest(Measure measure, double diagonal = 0) =>
        (chain, terms, partials, span) => chain.Add(new PartialMaximumKernel(terms, partials, span, measure, diagonal));

    /// <summary>Folds groups of tiles, then the groups, then the lanes, leaving one matrix.</summary>
    private static Batch OverBatch(Executor executor, Matrices a, Fold first, Fold later)
    {
        var tiles = new Layout(a.Count, a.Interleave).Tiles;
        using var groups = Pass(executor, a, Math.Max(FewestTerms / a.Interleave, (tiles - 1) / MostPartials + 1), first);
        var tile = Pass(executor, groups, groups.Layout.Tiles, later);
        if (a.Interleave == 1)
            return tile;

        using (tile)
            return Pass(executor, tile.View with { Interleave = 1, TileStride = sizeof(double) }, a.Interleave, later);
    }

    private static Batch Pass(Executor executor, Matrices terms, int span, Fold fold)
    {
        var groups = (new Layout(terms.Count, terms.Interleave).Tiles - 1) / span + 1;
        var partials = executor.NewBatch(new Layout(groups * terms.Interleave, terms.Interleave), terms.Rows, terms.Columns);
        fold(executor.For(partials.Layout), terms, partials, span).Run();
        return partials;
    }

    private static Matrices RowsAsBatch(Matrices single) => single with { Count = single.Rows, TileStride = single.RowStride, Rows = 1 };
}
