namespace WannierGpu.Kernels;

/// <summary>The width of a line, min(<paramref name="Least"/> + <paramref name="Factor"/> |v|, <paramref name="Most"/>).</summary>
internal readonly record struct LineWidth(double Least, double Factor, double Most)
{
    [MethodImpl(AggressiveInlining)]
    public T At<T>(T vx, T vy, T vz)
        where T : unmanaged, ILane<T> => LaneMath.Min<T>(T.AddProduct(Least, Factor, Sticks.Length(vx, vy, vz)), Most);
}

/// <summary>
/// A stick for each state, at its energy plus a shift. With one channel its weight is w times its share, and with three it is
/// w (vx vx, vx vy), (vy vy, vx vz), (vy vz, vz vz). A point with a state slower than <paramref name="slowest"/> gets a flag, and no
/// weight.
/// </summary>
internal readonly struct StateSticksKernel(
    Matrices energies, Matrices velocities, Matrices shares, Matrices points, Matrices shifts, Matrices sticks, Matrices flags,
    LineWidth width, double slowest) : IKernel
{
    public Extent Extent => new(1, 1, 60L * sticks.Rows);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> levels = work.Open(energies), v = work.Open(velocities), parts = work.Open(shares), result = work.Open(sticks);
        Tile<T, TMemory> moves = work.OpenTable(shifts), flagged = work.Open(flags);
        T slow = 0.0;
        for (var n = 0; n < sticks.Rows && slowest > 0; n++)
            slow = T.IfLess(Sticks.Length(v[0, n].Re, v[1, n].Re, v[2, n].Re), slowest, 1.0, slow);
        flagged[0, 0] = new ComplexLane<T>(slow, 0.0);

        var weight = T.IfLess(slow, 0.5, work.Open(points)[0, 0].Im, 0.0);
        for (var n = 0; n < sticks.Rows; n++)
        {
            T x = v[0, n].Re, y = v[1, n].Re, z = v[2, n].Re;
            result[n, 0] =
                new ComplexLane<T>(levels[0, n].Re + moves.Shared(0, n).Re, T.IfLess(0.0, weight, width.At(x, y, z), Sticks.Absent));
            if (sticks.Columns == 2)
            {
                result[n, 1] = new ComplexLane<T>(weight * parts[0, n].Re, 0.0);
                continue;
            }

            result[n, 1] = weight * new ComplexLane<T>(x * x, x * y);
            result[n, 2] = weight * new ComplexLane<T>(y * y, x * z);
            result[n, 3] = weight * new ComplexLane<T>(y * z, z * z);
        }
    }
}

/// <summary>
/// Stick m(m + 1)/2 + n is the transition from n below the Fermi level to m above it and no higher than <paramref name="highest"/>, at
/// Δ = Eₘ − Eₙ. Its channels are w Δ Aₙₘ,α Aₙₘ,β* for xx, yy, zz, yz, zx and xy, and then w (1 + i)/2. An item is an m.
/// </summary>
internal readonly struct TransitionsKernel(
    Matrices energies, Matrices velocities, Matrices slopes, Matrices positions, Matrices points, Matrices sticks, LineWidth width,
    double fermi, double highest) : IKernel
{
    public Extent Extent => new(1, energies.Columns, 40L * energies.Columns);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> levels = work.Open(energies), v = work.Open(velocities), h = work.Open(slopes), r = work.Open(positions);
        var result = work.Open(sticks);
        var size = energies.Columns;
        for (var m = work.FirstColumn; m < work.EndColumn; m++)
        {
            var upper = levels[0, m].Re;
            var empty = T.IfLess(upper, fermi, 0.0, T.IfLess(highest, upper, 0.0, work.Open(points)[0, 0].Im));
            for (int n = 0, at = m * (m + 1) >> 1; n <= m; n++, at++)
            {
                T lower = levels[0, n].Re, weight = T.IfLess(lower, fermi, empty, 0.0), gap = upper - lower;
                result[at, 0] = new ComplexLane<T>(gap, Sticks.Absent);
                if (!T.AnyLess(0.0, weight))
                    continue;

                var eta = width.At(v[0, m].Re - v[0, n].Re, v[1, m].Re - v[1, n].Re, v[2, m].Re - v[2, n].Re);
                T inverse = LevelMeans.InverseGap(gap), scale = weight * gap;
                var x = LevelMeans.Connection(r[n, m], h[n, m], inverse);
                var y = LevelMeans.Connection(r[size + n, m], h[size + n, m], inverse);
                var z = LevelMeans.Connection(r[2 * size + n, m], h[2 * size + n, m], inverse);
                result[at, 0] = new ComplexLane<T>(gap, T.IfLess(0.0, weight, eta, Sticks.Absent));
                result[at, 1] = new ComplexLane<T>(scale * x.Norm, 0.0);
                result[at, 2] = new ComplexLane<T>(scale * y.Norm, 0.0);
                result[at, 3] = new ComplexLane<T>(scale * z.Norm, 0.0);
                result[at, 4] = scale * (y * z.Conjugate);
                result[at, 5] = scale * (z * x.Conjugate);
                result[at, 6] = scale * (x * y.Conjugate);
                result[at, 7] = new ComplexLane<T>(weight * 0.5, weight * 0.5);
            }
        }
    }
}

/// <summary>
/// Spectral lines before they are broadened. Each is a row: its energy and width as one complex number, and then its weights, two real
/// channels to a column. A point's own weight w is the imaginary part of its first coordinate.
/// </summary>
internal static class Sticks
{
    /// <summary>The width of a stick that is not there. If no lane has it, its weights are not even written.</summary>
    public const double Absent = -1;

    public const int TransitionChannels = 7;

    /// <inheritdoc cref="StateSticksKernel"/>
    public static Chain StateSticks(
        this Chain chain, Matrices energies, Matrices velocities, Matrices shares, Matrices points, Matrices shifts, Matrices sticks,
        Matrices flags, LineWidth width, double slowest)
    {
        Chain.RequireShape(velocities, 3, energies.Columns);
        Chain.RequireShape(shares, 1, energies.Columns);
        Chain.RequireShape(shifts, 1, energies.Columns);
        Chain.RequireShape(sticks, energies.Columns, sticks.Columns == 2 ? 2 : 4);
        return chain.Add(
            new StateSticksKernel(energies, velocities, shares, points, shifts, sticks, flags, width, slowest),
            energies, velocities, shares, points, sticks, flags);
    }

    /// <inheritdoc cref="TransitionsKernel"/>
    public static Chain Transitions(
        this Chain chain, Matrices energies, Matrices velocities, Matrices slopes, Matrices positions, Matrices points, Matrices sticks,
        LineWidth width, double fermi, double highest)
    {
        var size = energies.Columns;
        Chain.RequireShape(velocities, 3, size);
        Chain.RequireShape(slopes, 3 * size, size);
        Chain.RequireShape(positions, 3 * size, size);
        Chain.RequireShape(sticks, size * (size + 1) / 2, 1 + TransitionChannels);
        return chain.Add(
            new TransitionsKernel(energies, velocities, slopes, positions, points, sticks, width, fermi, highest),
            energies, velocities, slopes, positions, points, sticks);
    }

    [MethodImpl(AggressiveInlining)]
    public static T Length<T>(T x, T y, T z)
        where T : unmanaged, ILane<T> => T.Sqrt(T.AddProduct(T.AddProduct(x * x, y, y), z, z));
}
