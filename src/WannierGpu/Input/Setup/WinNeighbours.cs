using WannierGpu.Input.Win;

namespace WannierGpu.Input.Setup;

/// <summary>The neighbours that a .win calls for, by its cell, grid and shell keywords.</summary>
internal static class WinNeighbours
{
    /// <exception cref="InputException">The .win lacks a cell or grid, or lists shells that do not exist or are not complete.</exception>
    public static NeighbourSearch Search(WinFile win)
    {
        var (cell, grid, shells) = (win.Cell, win.KPoints.Grid, win.Shells);
        var listed = shells.Rules.ShellList;
        try
        {
            var search = NeighbourSearch.Run(cell, grid, shells.Rules);
            if (listed is not null && !shells.SkipCompletenessTest)
                _ = new Neighbours(cell, grid, search.Steps, search.Order);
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
