namespace WannierGpu.Input.Models;

/// <summary>The degeneracies of a _hr.dat belong to its lattice vectors by their order alone, which leaving some out destroys.</summary>
internal static class Degeneracies
{
    /// <summary>The degeneracy of each vector, from the list for all that there were; null if that cannot be told.</summary>
    public static Func<int, Int3, int>? Match(int[] listed, int vectors, UnitCell? cell)
    {
        if (vectors == listed.Length || listed.All(degeneracy => degeneracy == listed[0]))
            return (at, _) => listed[at];
        if (cell is null)
            return null;

        // The list sums to the k-points of the grid that made it, and the cell's Wigner–Seitz vectors tell which grid that was.
        var points = (int)Math.Round(listed.Sum(degeneracy => 1.0 / degeneracy));
        var grids =
            from x in Divisors(points)
            from y in Divisors(points / x)
            let own = new WignerSeitzCell(cell, new KGrid(new Int3(x, y, points / x / y)))
            where own.Vectors.Select(own.Degeneracy).SequenceEqual(listed)
            select own;
        return grids.Take(2).ToArray() is [var only] ? (_, r) => only.Degeneracy(r) : null;
    }

    private static IEnumerable<int> Divisors(int n) => Enumerable.Range(1, n).Where(divisor => n % divisor == 0);
}
