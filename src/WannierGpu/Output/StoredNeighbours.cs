using WannierGpu.Input.Checkpoint;
using WannierGpu.Input.Setup;
using WannierGpu.Input.Win;

namespace WannierGpu.Output;

/// <summary>The order in which files list the neighbours.</summary>
/// <param name="Order">At each k-point.</param>
/// <param name="Steps">The step of each of its pairs.</param>
/// <param name="IsUsual">Whether they are those that the .win calls for, and not others that a .mmn brought.</param>
internal sealed record StoredNeighbours(NeighbourOrder Order, Int3[] Steps, bool IsUsual)
{
    public static StoredNeighbours For(WinFile win, Neighbours neighbours)
    {
        var search = WinNeighbours.Search(win);
        var steps = search.Steps;
        var isUsual = steps.Length == neighbours.Count;
        foreach (var step in steps)
            isUsual &= neighbours.IndexOf(step) >= 0;
        if (isUsual)
            return new(new NeighbourOrder(win.Cell, win.KPoints, search.Shells, win.GammaOnly, search.Order), steps, true);

        steps = [.. neighbours.Steps];
        return new(CheckpointLayout.OrderOf(win, steps), steps, false);
    }
}
