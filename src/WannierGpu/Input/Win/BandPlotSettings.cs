using WannierGpu.Settings;

namespace WannierGpu.Input.Win;

/// <summary>bands_plot, kpoint_path (empty if not given) and bands_num_points, the points along its first line.</summary>
internal sealed record BandPlotSettings(bool Enabled, IReadOnlyList<PathSegment> Path, int Points)
{
    private const int MaxPoints = 1_000_000;

    /// <summary>A label belongs to the listed points that are this near to it, in reciprocal vectors.</summary>
    private const double SamePoint = 1e-5;

    /// <summary>explicit_kpath, with the names of explicit_kpath_labels; or none.</summary>
    public IReadOnlyList<PathPoint> Listed { get; init; } = [];

    /// <summary>bands_plot_project, counted from 1.</summary>
    public int[] Projected { get; init; } = [];

    public bool Gnuplot { get; init; } = true;

    public bool Grace { get; init; }

    /// <summary>With bands_plot_mode = cut, which hoppings are kept.</summary>
    public Truncation? Cut { get; init; }

    public static BandPlotSettings From(WinText win)
    {
        const string What = "a label and three coordinates for each end of the segment";
        var path = new List<PathSegment>();
        foreach (var line in win.Block("kpoint_path")?.Lines ?? [])
        {
            var fields = line.Fields();
            path.Add(new PathSegment(fields.Word(What), fields.Vector(What), fields.Word(What), fields.Vector(What)));
            fields.End(What);
        }

        var settings = new BandPlotSettings(false, path, win.Integer("bands_num_points", 1, MaxPoints) ?? BandPath.DefaultPoints);
        return win.Flag("bands_plot") ? Detailed(win, settings) : settings;
    }

    private static BandPlotSettings Detailed(WinText win, BandPlotSettings settings)
    {
        var (listed, format) = (ListedPath(win), win.Value("bands_plot_format")?.Text.ToLowerInvariant() ?? "gnu");
        var (gnuplot, grace) = (format.Contains("gnu", StringComparison.Ordinal), format.Contains("xmgr", StringComparison.Ordinal));
        if (!gnuplot && !grace)
            throw win.Error("bands_plot_format", "bands_plot_format must be gnuplot, xmgrace or both.");
        if (listed.Length > 0 && settings.Path.Count > 0)
            throw win.Error("explicit_kpath", "explicit_kpath is given as well as kpoint_path. Keep one.");

        return settings with
        {
            Enabled = settings.Path.Count + listed.Length > 0,
            Listed = listed,
            Projected = win.Indices("bands_plot_project", win.Integer("num_wann", 1) ?? Limits.Bands),
            Gnuplot = gnuplot,
            Grace = grace,
            Cut = win.Choice("bands_plot_mode", "s-k", "cut") == 1 ? TruncationOf(win) : null,
        };
    }

    private static PathPoint[] ListedPath(WinText win)
    {
        const string What = "a label and three coordinates";
        if (win.Block("explicit_kpath") is not { } block)
            return [];

        var points = Array.ConvertAll(WinGeometry.KPoints(block), k => new PathPoint(k, 0, null));
        foreach (var line in win.Block("explicit_kpath_labels")?.Lines ?? [])
        {
            var fields = line.Fields();
            var (label, place) = (fields.Word(What), fields.Vector(What));
            points = Array.ConvertAll(points, point => (point.K - place).Length < SamePoint ? point with { Label = label } : point);
        }

        return points;
    }

    private static Truncation TruncationOf(WinText win)
    {
        var dimensions = win.Integer("bands_plot_dim", 1, 3) ?? 3;
        var measured = 1 + (win.Choice("dist_cutoff_mode", "one_dim", "two_dim", "three_dim") ?? 2);
        var axis = win.Choice("one_dim_axis", "x", "y", "z") ?? (dimensions + measured == 6 ? 0
            : throw win.Error("bands_plot_mode", "a bands_plot_dim or dist_cutoff_mode below three needs one_dim_axis."));
        var farthest = win.NonNegative("dist_cutoff") ?? double.PositiveInfinity;
        return new(win.NonNegative("hr_cutoff") ?? 0, farthest, dimensions, measured, axis);
    }
}
