namespace WannierGpu.Kernels;

/// <summary>
/// Row ν of the result has the Berry curvature of the lowest ν + 1 states, and the highest one's energy: (Ωx, Ωy), (Ωz, E). It is
/// Σₙ Ω̄ₙₙ − 2 Σₙ Σₘ Im(Aₙₘ × Aₙₘ* − Āₙₘ × Āₙₘ*)/2 over n ≤ ν &lt; m (Wang, Yates, Souza and Vanderbilt, 2006), so no pair within the
/// states enters. The slopes H̄′ and positions Ā are three matrices each, one below the other; the curls Ω̄ₙₙ are three rows.
/// </summary>
internal readonly struct CurvatureKernel(Matrices energies, Matrices slopes, Matrices positions, Matrices curls, Matrices cuts) : IKernel
{
    public Extent Extent => new(1, 1, 40L * cuts.Rows * cuts.Rows);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> levels = work.Open(energies), h = work.Open(slopes), r = work.Open(positions), result = work.Open(cuts);
        var curl = work.Open(curls);
        var size = cuts.Rows;
        for (var n = 0; n < size; n++)
        {
            result[n, 0] = ComplexLane<T>.Zero;
            result[n, 1] = new ComplexLane<T>(0.0, levels[0, n].Re);
        }

        for (var n = 0; n < size; n++)
        {
            T x = curl[0, n].Re, y = curl[1, n].Re, z = curl[2, n].Re;
            for (var m = size - 1; m >= n; m--)
            {
                result[m, 0] += new ComplexLane<T>(x, y);
                result[m, 1] += new ComplexLane<T>(z, 0.0);
                var inverse = LevelMeans.InverseGap(levels[0, m].Re - levels[0, n].Re);
                ComplexLane<T> rx = r[n, m], ry = r[size + n, m], rz = r[2 * size + n, m];
                ComplexLane<T> ax = LevelMeans.Connection(rx, h[n, m], inverse), ay = LevelMeans.Connection(ry, h[size + n, m], inverse);
                var az = LevelMeans.Connection(rz, h[2 * size + n, m], inverse);
                x = T.AddProduct(x, Cross(ry, rz) - Cross(ay, az), 2.0);
                y = T.AddProduct(y, Cross(rz, rx) - Cross(az, ax), 2.0);
                z = T.AddProduct(z, Cross(rx, ry) - Cross(ax, ay), 2.0);
            }
        }
    }

    /// <summary>Im(a b*).</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Cross<T>(ComplexLane<T> a, ComplexLane<T> b)
        where T : unmanaged, ILane<T> => T.SubtractProduct(a.Im * b.Re, a.Re, b.Im);
}

/// <summary>The largest |Ω|² of the states below any Fermi level in a range, from the rows of <see cref="CurvatureKernel"/>.</summary>
internal readonly struct PeakCurvatureKernel(Matrices cuts, Matrices peak, double lowest, double highest) : IKernel
{
    public Extent Extent => new(1, 1, 12L * cuts.Rows);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> rows = work.Open(cuts), result = work.Open(peak);
        T largest = 0.0;
        for (var n = 0; n < cuts.Rows; n++)
        {
            var rest = rows[n, 1];
            var size = T.AddProduct(rows[n, 0].Norm, rest.Re, rest.Re);
            largest = LaneMath.Max(T.IfLess(rest.Im, lowest, 0.0, largest), T.IfLess(rest.Im, highest, size, 0.0));
        }

        result[0, 0] = new ComplexLane<T>(largest, 0.0);
    }
}

internal static class Curvature
{
    /// <inheritdoc cref="CurvatureKernel"/>
    public static Chain CurvatureBelow(
        this Chain chain, Matrices energies, Matrices slopes, Matrices positions, Matrices curls, Matrices cuts)
    {
        var size = energies.Columns;
        Chain.RequireShape(slopes, 3 * size, size);
        Chain.RequireShape(positions, 3 * size, size);
        Chain.RequireShape(curls, 3, size);
        Chain.RequireShape(cuts, size, 2);
        return chain.Add(new CurvatureKernel(energies, slopes, positions, curls, cuts), energies, slopes, positions, curls, cuts);
    }

    /// <inheritdoc cref="PeakCurvatureKernel"/>
    public static Chain PeakCurvature(this Chain chain, Matrices cuts, Bins levels, Matrices peak) =>
        chain.Add(new PeakCurvatureKernel(cuts, peak, levels.First, levels.First + (levels.Count - 1) * levels.Step), cuts, peak);
}
