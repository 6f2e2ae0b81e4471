using System.Buffers;
using WannierGpu.Input.Win;

namespace WannierGpu.Input.States;

/// <summary>The UNK files beside a .win: UNK00001.1 and so on, with .2 for spin down and .NC for spinors.</summary>
internal sealed class UnkFolder : IPeriodicStates
{
    private readonly WinFile _win;
    private readonly KPointList _points;

    /// <summary>Checks that every file is there, and reads the header of the first.</summary>
    public UnkFolder(WinFile win)
    {
        (_win, _points) = (win, win.KPoints);
        for (var listed = 0; listed < _points.Count; listed++)
        {
            if (InputFile.Find(PathOf(listed)) is null)
            {
                throw new InputException(PathOf(listed), null, "wannier_plot needs this file, but it is not there, plain or with .gz. " +
                    "Have the interface write the UNK files (write_unk in pw2wannier90.x), or turn wannier_plot off.");
            }
        }

        using var first = UnkFile.Open(PathOf(0));
        Mesh = first.Mesh;
        RequireMatch(first, 0);
    }

    public Int3 Mesh { get; }

    public int Components => _win.Spinors ? 2 : 1;

    public Vec3 WaveVector(int k) => _points.Exact(_points.ListedIndex(k));

    public void Read(int k, Action<int, ReadOnlySpan<Complex>> take)
    {
        using var file = UnkFile.Open(PathOf(_points.ListedIndex(k)));
        RequireMatch(file, _points.ListedIndex(k));
        var values = ArrayPool<Complex>.Shared.Rent(Components * file.Points);
        for (int stored = 1, band = 0; band < _win.NumBands; stored++)
        {
            for (var component = 0; component < Components; component++)
                file.Read(values.AsSpan(component * file.Points, file.Points), stored);
            if (file.Bands == _win.NumBands || !_win.ExcludeBands.Contains(stored))
                take(band++, values.AsSpan(0, Components * file.Points));
        }

        ArrayPool<Complex>.Shared.Return(values);
    }

    /// <summary>Those of the files that exist, plain or gzipped.</summary>
    public static IEnumerable<string> Paths(WinFile win) =>
        Enumerable.Range(0, win.KPoints.Count).Select(listed => InputFile.Find(PathOf(win, listed))).OfType<string>();

    private static string PathOf(WinFile win, int listed) => Path.Combine(
        Path.GetDirectoryName(win.Path) ?? "", $"UNK{listed + 1:D5}.{(win.Spinors ? "NC" : win.FunctionPlot.SpinChannel)}");

    private string PathOf(int listed) => PathOf(_win, listed);

    private void RequireMatch(UnkFile file, int listed)
    {
        // Most interfaces leave the excluded bands out, and some keep them.
        var kept = file.Bands - _win.ExcludeBands.Distinct().Count(band => band <= file.Bands);
        var cause =
            file.KPoint != listed + 1 ? $"the header is that of k-point {file.KPoint}, but the name says {listed + 1}."
            : file.Mesh != Mesh ? $"the mesh is {file.Mesh}, but in {PathOf(0)} it is {Mesh}."
            : file.Bands != _win.NumBands && kept != _win.NumBands ? $"it holds {file.Bands} bands, but {_win.Path} has {_win.NumBands}."
            : null;
        if (cause is not null)
            throw new InputException(file.Path, null, cause + " Is it left from another calculation?");
    }
}
