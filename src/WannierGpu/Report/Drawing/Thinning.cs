namespace WannierGpu.Report.Drawing;

/// <summary>Keeps a figure's size in bytes from growing with the calculation.</summary>
internal static class Thinning
{
    /// <summary>About <paramref name="most"/> of the items at equal steps, the first and the last among them.</summary>
    public static T[] Thinned<T>(this IEnumerable<T> items, int most)
    {
        var all = items.ToArray();
        var step = (all.Length - 1) / Math.Max(most, 2) + 1;
        return [.. all.Where((_, n) => n % step == 0 || n == all.Length - 1)];
    }
}
