using WannierGpu.Input.Win;

namespace WannierGpu.Input.States;

/// <summary>Reads the band energies of a .eig.</summary>
internal static class EigFile
{
    /// <summary>The energy in eV of band n at point k of the grid, at [k × num_bands + n].</summary>
    public static double[] Read(string path, WinFile win) =>
        Read(EntryFile.Open(path, hasHeader: false), win);

    /// <summary>The same from entries, which it takes over.</summary>
    public static double[] Read(EntryFile source, WinFile win)
    {
        const string Entry = "the band, the k-point and the energy";
        var (kPoints, bands) = (win.KPoints, win.NumBands);
        using var file = source;
        InputException Fault(string cause) => new(file.Path, null, cause);
        var count = (long)kPoints.Count * bands;
        if (count > Array.MaxLength)
            throw Fault($"{bands} bands at {kPoints.Count} k-points are more than the limit of {Array.MaxLength} energies.");
        MemoryBudget.Require(9.0 * count, $"the energies of {bands} bands at {kPoints.Count} k-points", file.Path, null);

        // There is no header, so the file's own counts are known only at its end.
        var (energies, seen) = (new double[count], new bool[count]);
        int lastBand = 0, lastPoint = 0, entries = 0;
        Span<int> index = stackalloc int[2];
        Span<double> energy = stackalloc double[1];
        while (file.TryRead(index, energy, Entry))
        {
            var n = file.InRange(index[0], "the band", 1, Limits.ListedIndex);
            var k = file.InRange(index[1], "the k-point", 1, KGrid.MaxCount);
            (lastBand, lastPoint) = (Math.Max(lastBand, n), Math.Max(lastPoint, k));
            if (n > bands || k > kPoints.Count)
                continue;

            var at = kPoints.GridIndex(k - 1) * bands + n - 1;
            if (seen[at])
                throw file.Error($"band {n} at k-point {k} is given twice.");
            (energies[at], seen[at]) = (energy[0], true);
            entries++;
        }

        win.RequireCounts(lastBand, lastPoint, Fault);
        if (entries < count)
        {
            var (k, n) = Math.DivRem(Array.IndexOf(seen, false), bands);
            throw Fault($"band {n + 1} at k-point {kPoints.ListedIndex(k) + 1} is missing. Is the file truncated?");
        }

        return energies;
    }
}
