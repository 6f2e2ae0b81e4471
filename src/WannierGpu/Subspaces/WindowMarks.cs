namespace WannierGpu.Subspaces;

/// <summary>Which of the settings is at fault where there are too many or too few states.</summary>
internal enum WindowFault
{
    Outer,
    Frozen,
    Projectability,
    Region,
}

/// <summary>Each state's part in disentanglement, at [k × bands + n]. Those with a negative mark are not used.</summary>
internal static class WindowMarks
{
    public const double Outside = -1, Free = 0, Frozen = 1;

    /// <summary>In the outer window, yet not used. Files count it as inside, since their readers expect no holes.</summary>
    public const double Dropped = -0.75;

    /// <summary>A projectability above this is not one on orthonormal orbitals. Ultrasoft data exceed 1 a little.</summary>
    private const double LargestShare = 1.05;

    /// <param name="settings">The windows.</param>
    /// <param name="energies">At [k × bands + n].</param>
    /// <param name="cell">The crystal's.</param>
    /// <param name="grid">The k-points.</param>
    /// <param name="projections">Needed for a projectability.</param>
    /// <param name="fault">Makes the error, given the k-point and the cause.</param>
    public static double[] Of(
        Entanglement settings, IReadOnlyList<double> energies, UnitCell cell, KGrid grid, MatrixField? projections = null,
        Func<WindowFault, int, string, InputException>? fault = null)
    {
        fault ??= (_, k, cause) => new InputException($"At k = {grid[k]}, {cause}");
        var (marks, bands, size) = (new double[energies.Count], energies.Count / grid.Count, settings.Functions);
        if (settings.Region is { FirstBand: var first } && (first < 0 || first + size > bands))
            throw fault(WindowFault.Region, 0, $"the {size} bands from number {first + 1} on are not among the {bands} that there are.");
        if (settings.Projectability is not null && projections is null)
            throw new InputException("Disentanglement by projectability needs the projections.");

        for (var k = 0; k < grid.Count; k++)
        {
            var row = marks.AsSpan(k * bands, bands);
            for (var n = 0; n < bands; n++)
            {
                var energy = energies[k * bands + n];
                row[n] = !settings.Outer.Holds(energy) ? Outside : settings.Frozen?.Holds(energy) == true ? Frozen : Free;
            }

            if (settings.Region is { } region && !Holds(region, cell, grid[k]))
            {
                row.Fill(Outside);
                row.Slice(region.FirstBand, size).Clear();
                continue;
            }

            var (inside, frozen) = Count(row);
            if (inside < size)
                throw fault(WindowFault.Outer, k, $"the outer window holds {inside} bands, fewer than the {size} functions. Widen it.");
            if (frozen > size)
                throw fault(WindowFault.Frozen, k, $"the frozen window holds {frozen} bands, more than the {size} functions. Narrow it.");
            if (settings.Projectability is { } limits && ByProjectability(row, projections![k], limits, size) is { } cause)
                throw fault(WindowFault.Projectability, k, cause);
        }

        return marks;
    }

    /// <summary>Whether at every point the frozen states, or those that may be used, are as many as the functions.</summary>
    public static bool LeaveNoChoice(double[] marks, int bands, int functions)
    {
        for (var first = 0; first < marks.Length; first += bands)
        {
            if (Count(marks.AsSpan(first, bands)) is var (inside, frozen) && frozen < functions && inside > functions)
                return false;
        }

        return true;
    }

    /// <summary>The states that may be used, and those that must be.</summary>
    public static (int Inside, int Frozen) Count(ReadOnlySpan<double> row)
    {
        int inside = 0, frozen = 0;
        foreach (var mark in row)
            (inside, frozen) = (inside + (mark < 0 ? 0 : 1), frozen + (mark > 0 ? 1 : 0));
        return (inside, frozen);
    }

    /// <summary>Drops and freezes free states. Returns what is wrong, if anything.</summary>
    private static string? ByProjectability(Span<double> row, ReadOnlySpan<Complex> projections, Projectability limits, int size)
    {
        for (var n = 0; n < row.Length; n++)
        {
            double share = 0;
            for (var at = n; at < projections.Length; at += row.Length)
                share += (projections[at] * Complex.Conjugate(projections[at])).Real;
            if (share > LargestShare)
                return FormattableString.Invariant($"band {n + 1} has a projectability of {share:0.00}. Project on orthonormal orbitals.");
            if (row[n] == Free)
                row[n] = share >= limits.Max ? Frozen : share < limits.Min ? Dropped : Free;
        }

        var (inside, frozen) = Count(row);
        return inside < size ? $"only {inside} bands are projectable enough, for {size} functions. Lower dis_proj_min, or add bands."
            : frozen > size ? $"{frozen} bands are frozen, for {size} functions. Raise dis_proj_max, or narrow the frozen window."
            : null;
    }

    private static bool Holds(EntangledRegion region, UnitCell cell, Vec3 k)
    {
        foreach (var (centre, radius) in region.Spheres)
        {
            if (cell.WaveVector(k - centre - (k - centre).Round().ToVec3()).Length < radius)
                return true;
        }

        return false;
    }
}
