using WannierGpu.Input.Win;

namespace WannierGpu.Input.States;

/// <summary>Reads the projections A(k)ₘₙ = ⟨ψ(m, k)|gₙ⟩ of a .amn.</summary>
internal static class AmnFile
{
    private const string Counts = "the numbers of bands, k-points and projections";

    /// <summary>
    /// Whether the file announces no projections, as the one does that Quantum ESPRESSO writes when it is asked for none.
    /// </summary>
    public static bool IsEmpty(string path)
    {
        using var file = TextFile.Open(path);
        var header = file.ReadLineAfterTitle(Counts);
        return header.TryInteger(out _) && header.TryInteger(out _) && header.TryInteger(out var projections) && projections == 0;
    }

    /// <summary>At each point of the grid, num_bands × num_wann: all the file's projections, or those of select_projections.</summary>
    public static MatrixField Read(string path, WinFile win, CancellationToken cancellation = default)
    {
        const string Entry = "the band, projection and k-point, and a real and an imaginary part";
        var kPoints = win.KPoints;
        using var file = TextFile.Open(path);
        var (bands, projections, columns) = ReadHeader(file, win);
        var field = new MatrixField(kPoints.Count, bands, win.NumWann);
        var seen = new bool[kPoints.Count * bands * projections];
        Span<int> index = stackalloc int[3];
        for (var entry = 0; entry < seen.Length; entry++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!file.TryReadLine(out var line))
                throw file.Truncated($"entry {entry + 1} of {seen.Length}");

            line.Indices(index, Entry);
            var m = line.InRange(index[0], "the band", 1, bands) - 1;
            var n = line.InRange(index[1], "the projection", 1, projections) - 1;
            var k = line.InRange(index[2], "the k-point", 1, kPoints.Count) - 1;
            var value = new Complex(line.Real(Entry), line.Real(Entry));
            line.End(Entry);
            ref var known = ref seen[(k * projections + n) * bands + m];
            if (known)
                throw line.Error($"band {m + 1}, projection {n + 1} at k-point {k + 1} is given twice.");

            known = true;
            if (columns[n] >= 0)
                field[kPoints.GridIndex(k), m, columns[n]] = value;
        }

        file.RequireEnd($"the {seen.Length} entries that its header promises");
        return field;
    }

    private static (int Bands, int Projections, int[] Columns) ReadHeader(TextFile file, WinFile win)
    {
        // SCDM adds its μ and σ to the line, which are of no use here.
        var header = file.ReadLineAfterTitle(Counts);
        var (bands, points, projections) = (header.Integer(Counts), header.Integer(Counts), header.Integer(Counts));
        win.RequireCounts(bands, points, file.Path, header.Number);
        header.InRange(projections, "the number of projections", 1, (int)Math.Min(Limits.Bands, Array.MaxLength / ((long)points * bands)));

        var selected = win.SelectProjections;
        if (selected.Count == 0 && projections != win.NumWann)
        {
            throw header.Error($"this file has {projections} projections, but {win.Path} has num_wann = {win.NumWann}." +
                (projections > win.NumWann ? " Choose among them with select_projections." : "") +
                " If the file is out of date, delete it or use the start 'column'.");
        }

        // The column that each of the file's projections goes to, or −1.
        var columns = new int[projections];
        for (var n = 0; n < projections; n++)
            columns[n] = selected.Count == 0 ? n : -1;
        for (var column = 0; column < selected.Count; column++)
        {
            if (selected[column] > projections)
                throw header.Error($"select_projections in {win.Path} lists {selected[column]}, but this file has {projections}.");
            columns[selected[column] - 1] = column;
        }

        var entries = (double)points * bands * projections;
        file.RequireRoom(header, 5 * entries, 17 * entries, $"{projections} projections of {bands} bands at {points} k-points");
        return (bands, projections, columns);
    }
}
