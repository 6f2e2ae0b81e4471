using WannierGpu.Formats.Win;

namespace WannierGpu.Formats.Reading;

/// <summary>The contents of a .mmn.</summary>
/// <param name="Path">The file that was read.</param>
/// <param name="Overlaps">In the grid's order, with the forward step of each pair ±b, sorted.</param>
/// <param name="PerPoint">The neighbours that the file lists for each k-point: Wannier90's nntot.</param>
/// <param name="Targets">The k′ of neighbour i of k, at [k × PerPoint + i]. All count from 0, in the order of the files.</param>
/// <param name="Shifts">The G, with k′ + G = k + b, at the same index.</param>
internal sealed record MmnFile(string Path, Overlaps Overlaps, int PerPoint, int[] Targets, Int3[] Shifts)
{
    /// <summary>Reads the overlaps for the cell, k-points and bands of <paramref name="win"/>.</summary>
    public static MmnFile Read(string path, WinFile win, int threads = 1, CancellationToken cancellation = default)
    {
        const string Counts = "the numbers of bands, k-points and neighbours";
        var (cell, kPoints) = (win.Cell, win.KPoints);
        using var file = TextFile.Open(path);
        var header = file.ReadLineAfterTitle(Counts);
        var (bands, points, perPoint) = (header.Integer(Counts), header.Integer(Counts), header.Integer(Counts));
        header.End(Counts);
        win.RequireCounts(bands, points, file.Path, header.Number);
        header.InRange(perPoint, "the number of neighbours", 1, Math.Min(Limits.Neighbours, Array.MaxLength / points));

        var matrices = (double)points * perPoint;
        file.RequireRoom(
            header, 2 * matrices * bands * bands, matrices * (8.0 * bands * bands + OverlapCollector.BytesPerEntry),
            $"the overlaps of {bands} bands at {points} k-points with {perPoint} neighbours");

        var collector = new OverlapCollector(file, kPoints, bands, perPoint, win.Path);
        BlockPipeline.Run(file, threads, () => new MmnBlockParser(collector), cancellation);
        return collector.Finish(cell);
    }
}
