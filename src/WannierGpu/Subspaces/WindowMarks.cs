namespace WannierGpu.Subspaces;

/// <summary>Each state's part in disentanglement, at [k × bands + n].</summary>
internal static class WindowMarks
{
    public const double Outside = -1, Free = 0, Frozen = 1;

    /// <param name="settings">The windows.</param>
    /// <param name="energies">At [k × bands + n].</param>
    /// <param name="grid">The k-points.</param>
    /// <param name="fault">Makes the error, given whether the frozen window is at fault, the k-point and the cause.</param>
    public static double[] Of(
        Entanglement settings, IReadOnlyList<double> energies, KGrid grid, Func<bool, int, string, InputException>? fault = null)
    {
        fault ??= (_, k, cause) => new InputException($"At k = {grid[k]}, {cause}");
        var (marks, bands) = (new double[energies.Count], energies.Count / grid.Count);
        for (var k = 0; k < grid.Count; k++)
        {
            int inside = 0, frozen = 0;
            for (var n = k * bands; n < (k + 1) * bands; n++)
            {
                marks[n] = !settings.Outer.Holds(energies[n]) ? Outside : settings.Frozen?.Holds(energies[n]) == true ? Frozen : Free;
                inside += marks[n] == Outside ? 0 : 1;
                frozen += marks[n] == Frozen ? 1 : 0;
            }

            if (inside < settings.Functions)
                throw fault(false, k, $"the outer window holds {inside} bands, fewer than the {settings.Functions} functions. Widen it.");
            if (frozen > settings.Functions)
                throw fault(true, k, $"the frozen window holds {frozen} bands, more than the {settings.Functions} functions. Narrow it.");
        }

        return marks;
    }

    /// <summary>Whether at every point the frozen states, or those in the outer window, are as many as the functions.</summary>
    public static bool LeaveNoChoice(double[] marks, int bands, int functions)
    {
        for (var first = 0; first < marks.Length; first += bands)
        {
            int frozen = 0, inside = 0;
            foreach (var mark in marks.AsSpan(first, bands))
                (frozen, inside) = (frozen + (mark == Frozen ? 1 : 0), inside + (mark == Outside ? 0 : 1));
            if (frozen < functions && inside > functions)
                return false;
        }

        return true;
    }
}
