using WannierGpu.Formats.Win;
using WannierGpu.Lattice;

namespace WannierGpu.Formats.Setup;

/// <summary>The neighbours that a .win calls for, by its cell, grid and shell keywords.</summary>
internal static class WinNeighbours
{
    /// <exception cref="InputException">The .win lacks a cell or grid, or lists shells that do not exist or are not complete.</exception>
    public static NeighbourSearch Search(WinFile win)
    {
        var (cell, grid, shells) = (win.Cell, win.KPoints.Grid, win.Shells);
        int[]? listed = shells.ShellList.Count > 0 ? [.. shells.ShellList] : null;
        try
        {
            var search = NeighbourSearch.Run(cell, grid, new ShellRules(shells.Tolerance, shells.SearchShells, listed));
            if (listed is not null && !shells.SkipCompletenessTest)
                _ = new Neighbours(cell, grid, search.Steps);
            return search;
        }
        catch (InputException e)
        {
            throw listed is null
                ? win.Error("unit_cell_cart", e.Message)
                : win.Error("shell_list", $"shell_list cannot be used, and without it the shells are chosen for you. {e.Message}");
        }
    }
}
