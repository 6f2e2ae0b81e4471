using System.Runtime.InteropServices;

namespace WannierGpu.Interpolation;

/// <summary>What is wanted of the states at listed points, beside their energies.</summary>
/// <param name="Velocities">Whether ∇ₖE is.</param>
/// <param name="FermiEnergy">If given, the Berry curvature of the states below it is.</param>
/// <param name="Projected">If there are any, each state's weight on these functions, which count from 0.</param>
internal sealed record BandRequest(bool Velocities = false, double? FermiEnergy = null, IReadOnlyList<int>? Projected = null)
{
    public Operators Operators => FermiEnergy is not null ? Operators.Curls : Velocities ? Operators.Slopes : Operators.Hamiltonian;
}

/// <summary>The bands of a series at listed points.</summary>
internal static class ListedBands
{
    /// <summary>The energies at [point × functions + n].</summary>
    public static double[] Energies(Executor executor, LatticeSeries series, IReadOnlyList<Vec3> points)
    {
        using var stream = new PointStream(executor, series, Operators.Hamiltonian, null);
        return Of(stream, points, new()).Values;
    }

    public static BandValues Of(
        PointStream stream, IReadOnlyList<Vec3> points, BandRequest request, CancellationToken cancellation = default)
    {
        var (executor, size, first) = (stream.Executor, stream.Size, 0);
        var bands = new BandValues(points.Count, size, request.Velocities, request.FermiEnergy is not null, request.Projected is [_, ..]);
        using var chosen = Marks(executor, size, request.Projected);
        foreach (var piece in stream.Over(points))
        {
            cancellation.ThrowIfCancellationRequested();
            var levels = piece.Diagonalise(states: request.Operators > Operators.Hamiltonian || bands.Shares is not null);
            var (energies, count) = (piece.Kept(levels), Math.Min(piece.Listed.Length, points.Count - first));
            var velocities = request.Velocities ? piece.Kept(piece.Diagonals(Operators.Slopes)) : null;
            var shares = bands.Shares is null ? null : piece.Kept(piece.Shares(chosen));
            var cuts = request.FermiEnergy is null ? null : piece.Curvatures(levels);
            piece.Chain.Run();

            Copy(energies, count * size, bands.Values.AsSpan(first * size));
            if (velocities is not null)
                Copy(velocities, 3 * count * size, MemoryMarshal.Cast<Vec3, double>(bands.Slopes.AsSpan(first * size)));
            if (shares is not null)
                Copy(shares, count * size, bands.Shares.AsSpan(first * size));
            if (cuts is not null)
                Select(cuts.Download(), size, request.FermiEnergy!.Value, bands.Curls.AsSpan(first, count));
            first += count;
        }

        return bands;
    }

    /// <summary>A table of one row, with a 1 for each of the functions.</summary>
    public static Batch Marks(Executor executor, int size, IReadOnlyList<int>? functions)
    {
        var marks = new double[size];
        for (var n = 0; n < functions?.Count; n++)
            marks[functions[n]] = 1;
        return executor.NewRows(Layout.Single, marks);
    }

    private static void Copy(Batch batch, int count, Span<double> target)
    {
        var values = batch.Download();
        for (var n = 0; n < count; n++)
            target[n] = values[n].Real;
    }

    private static void Select(Complex[] cuts, int size, double fermi, Span<Vec3> curvatures)
    {
        for (var k = 0; k < curvatures.Length; k++)
        {
            for (var n = 2 * k * size; n < (2 * k + 1) * size && cuts[n + size].Imaginary < fermi; n++)
                curvatures[k] = new(cuts[n].Real, cuts[n].Imaginary, cuts[n + size].Real);
        }
    }
}
