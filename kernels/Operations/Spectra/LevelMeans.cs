namespace WannierGpu.Kernels;

/// <summary>
/// Cᵣₙ is the mean of Re Aᵣₘ over the states m that have the energy of n. For diagonal elements of an operator, that does not depend on
/// which eigenvectors were chosen. An item is a state.
/// </summary>
internal readonly struct LevelMeansKernel(Matrices energies, Matrices a, Matrices c) : IKernel
{
    public Extent Extent => new(1, c.Columns, 4L * c.Rows * c.Columns);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> levels = work.Open(energies), values = work.Open(a), result = work.Open(c);
        for (var n = work.FirstColumn; n < work.EndColumn; n++)
        {
            var own = levels[0, n].Re;
            int first = n, end = n + 1;
            while (first > 0 && T.AnyLess(own - levels[0, first - 1].Re, LevelMeans.Degenerate))
                first--;
            while (end < c.Columns && T.AnyLess(levels[0, end].Re - own, LevelMeans.Degenerate))
                end++;

            for (var r = 0; r < c.Rows; r++)
            {
                T sum = 0.0, count = 0.0;
                for (var m = first; m < end; m++)
                {
                    var same = T.IfLess(T.Abs(levels[0, m].Re - own), LevelMeans.Degenerate, 1.0, 0.0);
                    sum = T.AddProduct(sum, same, values[r, m].Re);
                    count += same;
                }

                result[r, n] = new ComplexLane<T>(end - first > 1 ? sum / count : sum, 0.0);
            }
        }
    }
}

internal static class LevelMeans
{
    /// <summary>
    /// Energies this close, in eV, are one level: far above rounding, and below any splitting that a calculation resolves.
    /// </summary>
    public const double Degenerate = 1e-7;

    /// <summary>The means, in new scratch, for a row of ascending energies.</summary>
    public static Matrices MeansOverLevels(this Chain chain, Matrices energies, Matrices a)
    {
        Chain.RequireShape(energies, 1, a.Columns);
        var c = chain.Scratch(a.Rows, a.Columns);
        chain.Add(new LevelMeansKernel(energies, a, c), energies, a);
        return c;
    }

    /// <summary>1/gap, or 0 within a level.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T InverseGap<T>(T gap)
        where T : unmanaged, ILane<T> => T.IfLess(gap, Degenerate, 0.0, 1.0 / LaneMath.Max<T>(gap, Degenerate));

    /// <summary>The Berry connection Aₙₘ = Āₙₘ + i H̄′ₙₘ/(Eₘ − Eₙ), from the parts that the eigenvectors have rotated.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> Connection<T>(ComplexLane<T> position, ComplexLane<T> slope, T inverseGap)
        where T : unmanaged, ILane<T> =>
        new(T.SubtractProduct(position.Re, slope.Im, inverseGap), T.AddProduct(position.Im, slope.Re, inverseGap));
}
