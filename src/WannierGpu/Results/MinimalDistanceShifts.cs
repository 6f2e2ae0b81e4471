namespace WannierGpu.Results;

/// <summary>
/// Wannier90's use_ws_distance: element (m, n) of H(R) is shared equally among the R + T, for supercell translations T, that put
/// function n of that cell nearest to function m of the home cell.
/// </summary>
/// <param name="cell">The vectors R.</param>
/// <param name="functions">Their centres are used, and their grid's origin.</param>
/// <param name="enabled">False leaves every element at its R.</param>
internal sealed class MinimalDistanceShifts(WignerSeitzCell cell, WannierFunctions functions, bool enabled)
{
    /// <summary>An origin typed to four decimals is this many turns out over a supercell of twenty cells.</summary>
    private const double WholeTurn = 1e-3;

    public bool Enabled => enabled;

    public static bool NeedsNoPhase(KGrid grid, Int3 shift) =>
        grid.Origin.Dot(shift.ToVec3()) is var turns && Math.Abs(turns - Math.Round(turns)) <= WholeTurn;

    /// <summary>Replaces the contents of <paramref name="shifts"/> by the T of one element.</summary>
    public void Find(Int3 r, int m, int n, List<Int3> shifts)
    {
        shifts.Clear();
        if (enabled)
        {
            var separation = cell.Superlattice.Cartesian(r) + (functions.Spread.Centres[n] - functions.Spread.Centres[m]);
            cell.Superlattice.NearestImages(separation, cell.Tolerance, 0, shifts);

            // On a grid shifted by k₀, H(R + T) = e^(−ik₀·T) H(R). No reader of _wsvec.dat applies that phase, so a T that needs it is
            // not used: the bands would not pass through the energies on the grid.
            for (var i = shifts.Count - 1; i >= 0; i--)
            {
                if (!NeedsNoPhase(functions.Grid, shifts[i]))
                    shifts.RemoveAt(i);
            }
        }

        if (shifts.Count == 0)
            shifts.Add(default);
    }
}
