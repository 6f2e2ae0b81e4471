using WannierGpu.Input.Win;
using WannierGpu.Output;

namespace WannierGpu.Jobs.Post;

/// <summary>kpath: the bands, and minus the Berry curvature, along kpoint_path.</summary>
internal sealed class PathTask : IPostTask
{
    private const int MostPoints = 10_000_000;

    private readonly List<Vec3> _points = [];
    private readonly List<double> _distances = [];
    private readonly IReadOnlyList<PathTick> _ticks;
    private readonly (double Size, string Name) _unit;
    private readonly double? _fermi;
    private readonly bool _bands;

    public PathTask(PostSettings settings, HashSet<string> tasks)
    {
        var (path, steps) =
            (settings.Win.BandPlot.Path, settings.Text.Integer("kpath_num_points", 1, MostPoints) ?? BandPath.DefaultPoints);
        if (path.Count == 0)
            throw settings.Win.Error(Name, "kpath needs a kpoint_path block with at least one segment.");
        settings.Tasks("kpath_bands_colour", "none", ["none"], "spin", "shc");
        (_bands, _fermi, _unit) =
            (tasks.Contains("bands"), tasks.Contains("curv") ? settings.FermiEnergy(Name) : null, settings.CurvatureUnit);
        _ticks = settings.Blaming("kpoint_path", () => new BandPath(settings.Cell, path, steps)).Ticks;

        // As in postw90.x, a segment lacks its end, and its first point lies one of its own steps beyond the point before.
        double[] lengths = [.. path.Select(segment => settings.Cell.WaveVector(segment.End - segment.Start).Length)];
        foreach (var (segment, length) in path.Zip(lengths))
        {
            var count = (int)Math.Round(steps * length / lengths[0], MidpointRounding.AwayFromZero);
            for (var n = 0; n < count; n++)
            {
                _distances.Add(_points.Count == 0 ? 0 : _distances[^1] + length / count);
                _points.Add(segment.Start + (double)n / count * (segment.End - segment.Start));
            }
        }

        _distances.Add(lengths.Sum());
        _points.Add(path[^1].End);
    }

    public string Name => "kpath";

    /// <summary>A curve for each band.</summary>
    public static Curve[] Curves(IReadOnlyList<double> x, BandValues bands) =>
        [.. Enumerable.Range(0, bands.Bands).Select(n => new Curve(null, x, [.. x.Select((_, k) => bands.Values[k * bands.Bands + n])]))];

    public void Write(Spectrum[] results, PostRun run)
    {
        var (values, plots) = (run.At(_points, fermi: _fermi), new List<Plot>());
        run.Outputs.StageText("-path.kpt", text =>
        {
            text.Integer(_points.Count, 12).Line();
            _points.ForEach(k => text.Fixed(k, 12, 6).Line("    1.0"));
        });
        if (_bands)
        {
            plots.Add(new("Bands", "", "Energy (eV)", Curves(_distances, values)) { Ticks = _ticks });
            run.Outputs.StageText("-bands.dat", text => Rows(text, plots[0].Curves.Select(band => (IReadOnlyList<Curve>)[band])));
        }

        if (values.Curls is { } curls)
        {
            Curve[] curves =
                [.. "xyz".Select((axis, a) => new Curve($"{axis}", _distances, [.. curls.Select(curl => -curl[a] / _unit.Size)]))];
            plots.Add(new("Berry curvature", "", $"−Ω ({_unit.Name})", curves) { Ticks = _ticks });
            run.Outputs.StageText("-curv.dat", text => Rows(text, [curves]));
        }

        run.Findings.Groups.Add(new("Along the path", $"At {_points.Count} points of kpoint_path.", () => plots));
    }

    private void Rows(ColumnWriter text, IEnumerable<IReadOnlyList<Curve>> blocks)
    {
        foreach (var curves in blocks)
        {
            for (var k = 0; k < _distances.Count; k++)
                text.Row([_distances[k], .. curves.Select(curve => curve.Y[k])]);
            text.Line("  ");
        }
    }
}
