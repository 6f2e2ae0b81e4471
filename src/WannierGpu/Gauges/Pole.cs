namespace WannierGpu.Gauges;

/// <summary>Chooses the fixed vector p to which a column v(k) is contracted: the one for which v(k) keeps farthest from −p.</summary>
internal static class Pole
{
    /// <summary>The random candidates in two complex dimensions. With more there is more room, and fewer will do.</summary>
    private const int MostCandidates = 192;

    private const int FewestCandidates = 16;

    /// <summary>A mean shorter than this is rounding error, and need not lie in the span of the columns.</summary>
    private const double ShortestMean = 1e-3;

    /// <summary>The pole for the first of <paramref name="columns"/>, which span the same space at every k.</summary>
    public static Complex[] Choose(Executor executor, Layout layout, Matrices columns, Random random)
    {
        var column = columns.Column(0);
        var pole = executor.Sum(column);
        var clearance = Normalise(pole) < ShortestMean * layout.Count ? -2 : Clearances(executor, layout, column, pole)[0].Real;

        // If the column stays in one hemisphere about its mean, no other pole is much better.
        if (clearance > 0)
            return pole;

        var candidates = Candidates(executor, columns, random);
        var clearances = Clearances(executor, layout, column, candidates);
        for (var n = 0; n < clearances.Length; n++)
        {
            if (clearances[n].Real > clearance)
                (clearance, pole) = (clearances[n].Real, candidates[(n * column.Rows)..((n + 1) * column.Rows)]);
        }

        return pole;
    }

    /// <summary>minₖ Re v(k)†p for each candidate p.</summary>
    private static Complex[] Clearances(Executor executor, Layout layout, Matrices column, Complex[] candidates)
    {
        using var table = executor.NewTable(column.Rows, candidates.Length / column.Rows, candidates);
        using var overlaps = executor.NewBatch(layout, 1, table.Columns);
        var chain = executor.For(layout);
        chain.MultiplyAdjoint(column, chain.Repeated(table), overlaps).Run();
        return executor.Minimum(overlaps);
    }

    private static Complex[] Candidates(Executor executor, Matrices columns, Random random)
    {
        var count = Math.Max(FewestCandidates, 2 * MostCandidates / columns.Columns);
        var coefficients = random.Gaussian(columns.Columns * count);
        for (var n = 0; n < count; n++)
            Normalise(coefficients.AsSpan(n * columns.Columns, columns.Columns));

        using var table = executor.NewTable(columns.Columns, count, coefficients);
        using var candidates = executor.NewBatch(Layout.Single, columns.Rows, count);
        var chain = executor.For(Layout.Single);
        chain.Multiply(chain.Gathered(columns, GridMap.Constant(0)), table, candidates).Run();
        return candidates.Download();
    }

    private static double Normalise(Span<Complex> vector)
    {
        double squares = 0;
        foreach (var z in vector)
            squares += z.Real * z.Real + z.Imaginary * z.Imaginary;
        var length = Math.Sqrt(squares);
        foreach (ref var z in vector)
            z /= length;
        return length;
    }
}
