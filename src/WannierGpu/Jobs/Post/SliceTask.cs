using WannierGpu.Output;
using WannierGpu.Report.Drawing;

namespace WannierGpu.Jobs.Post;

/// <summary>kslice: the bands, for Fermi lines, and minus the Berry curvature on a parallelogram.</summary>
internal sealed class SliceTask : IPostTask
{
    private const int MostSteps = 5000;

    /// <summary>The points along a side of a plot.</summary>
    private const int MostShown = 160;

    private readonly PostSettings _settings;
    private readonly Vec3[] _points;
    private readonly Vec3 _x, _y;
    private readonly int _columns, _rows;
    private readonly double _fermi;
    private readonly bool _lines, _curvature;

    public SliceTask(PostSettings settings, HashSet<string> tasks)
    {
        (_settings, _fermi, _lines, _curvature) =
            (settings, settings.FermiEnergy(Name), tasks.Contains("fermi_lines"), tasks.Contains("curv"));
        settings.Tasks("kslice_fermi_lines_colour", "none", ["none"], "spin");
        Vec3 corner = Vector("kslice_corner", default), first = Vector("kslice_b1", new(1, 0, 0)),
            second = Vector("kslice_b2", new(0, 1, 0));
        Vec3 across = settings.Cell.WaveVector(first), up = across.Cross(settings.Cell.WaveVector(second)).Cross(across);
        if (!(up.Length > 1e-12))
            throw settings.Win.Error("kslice_b2", "kslice_b1 and kslice_b2 must span a plane.");
        (_x, _y, _columns, _rows) = (1 / across.Length * across, 1 / up.Length * up, 51, 51);
        if (settings.Text.Value("kslice_2dkmesh") is { } mesh)
        {
            const string What = "one or two whole numbers for kslice_2dkmesh";
            var fields = mesh.Fields();
            _columns = 1 + fields.Integer(What, 1, MostSteps);
            _rows = fields.AtEnd ? _columns : 1 + fields.Integer(What, 1, MostSteps);
            fields.End(What);
        }

        _points = new Vec3[_columns * _rows];
        for (var n = 0; n < _points.Length; n++)
            _points[n] = corner + n % _columns / (_columns - 1.0) * first + n / _columns / (_rows - 1.0) * second;
    }

    public string Name => "kslice";

    public void Write(Spectrum[] results, PostRun run)
    {
        var (values, unit) = (run.At(_points, fermi: _curvature ? _fermi : null), _settings.CurvatureUnit);
        var size = values.Bands;
        double[] Place(int k) => [_settings.Cell.WaveVector(_points[k]).Dot(_x), _settings.Cell.WaveVector(_points[k]).Dot(_y)];
        double Curvature(int k, int axis) => -values.Curls![k][axis] / unit.Size;
        Stage("-kslice-coord.dat", _points.Length, Place);
        if (_lines)
            Stage("-kslice-bands.dat", values.Values.Length, n => [values.Values[n]]);
        if (_curvature)
            Stage("-kslice-curv.dat", _points.Length, k => [Curvature(k, 0), Curvature(k, 1), Curvature(k, 2)]);
        for (var n = 0; n < size && !_curvature; n++)
            Stage($"-bnd_{n + 1:000}.dat", _points.Length, k => [.. Place(k), values.Values[k * size + n]], _columns);

        var caption = FormattableString.Invariant($"{_columns} × {_rows} points, for a Fermi energy of {_fermi} eV. ")
            + (_lines ? "The lines are where a band crosses it. " : "")
                + (_curvature ? "The colours are on a signed logarithmic scale." : "");
        run.Findings.Groups.Add(new("On the slice", caption, () =>
        {
            double[][,] bands = [.. Enumerable.Range(0, _lines ? size : 0).Select(n => Shown(k => values.Values[k * size + n] - _fermi))];
            return !_curvature ? [new("Fermi lines", "", "", []) { Slice = (null, bands) }] : "xyz".Select((axis, a) =>
                new Plot($"Berry curvature, {axis}", "", $"± log₁₀(1 + |Ω|/{unit.Name}), with the sign of −Ω", [])
                {
                    Slice = (Shown(k => Math.CopySign(Math.Log10(1 + Math.Abs(Curvature(k, a))), Curvature(k, a))), bands),
                });
        }));

        void Stage(string ending, int count, Func<int, double[]> row, int block = 0) => run.Outputs.StageText(ending, text =>
        {
            for (var n = 1; n <= count; n++)
            {
                text.Row(row(n - 1));
                if (n % (block > 0 ? block : count) == 0)
                    text.Line(" ");
            }
        });
    }

    private double[,] Shown(Func<int, double> value)
    {
        int[] columns = Enumerable.Range(0, _columns).Thinned(MostShown), rows = Enumerable.Range(0, _rows).Thinned(MostShown);
        var shown = new double[columns.Length, rows.Length];
        for (var n = 0; n < shown.Length; n++)
            shown[n % columns.Length, n / columns.Length] = value(rows[n / columns.Length] * _columns + columns[n % columns.Length]);
        return shown;
    }

    private Vec3 Vector(string keyword, Vec3 otherwise)
    {
        if (_settings.Text.Value(keyword) is not { } value)
            return otherwise;
        var fields = value.Fields();
        var vector = fields.Vector($"three numbers for {keyword}");
        fields.End($"the value of {keyword}");
        return vector;
    }
}
