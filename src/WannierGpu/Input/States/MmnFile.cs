using WannierGpu.Input.Win;

namespace WannierGpu.Input.States;

/// <summary>SEED.mmn: the overlaps, with whatever neighbours and in whatever order the file has them.</summary>
internal static class MmnFile
{
    private const string Counts = "the numbers of bands, k-points and neighbours";

    /// <summary>The number of bands that the header gives.</summary>
    public static int CountBands(string path)
    {
        using var file = TextFile.Open(path);
        return file.ReadLineAfterTitle(Counts).Integer("the number of bands", 1, Limits.Bands);
    }

    /// <summary>The overlaps for <paramref name="win"/>, in the grid's order, with the forward step of each pair ±b, sorted.</summary>
    public static Overlaps Read(string path, WinFile win, int threads = 1, CancellationToken cancellation = default)
    {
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
