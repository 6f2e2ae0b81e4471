namespace WannierGpu.Input.Win;

internal enum LengthUnit
{
    Angstrom,
    Bohr,
}

/// <summary>Where a run that reads a .chk takes up the work. Default means wherever the checkpoint left off.</summary>
internal enum Restart
{
    Default,
    Wannierise,
    Plot,
}

internal enum PlotFormat
{
    XCrySDen,
    Cube,
}

internal enum SpinorPart
{
    Total,
    Up,
    Down,
}

/// <summary>kmesh_tol, search_shells, shell_list and higher_order_n, and skip_b1_tests.</summary>
internal sealed record ShellSettings(ShellRules Rules, bool SkipCompletenessTest)
{
    /// <summary>Far more shells than a stencil can use, and few enough to search at once.</summary>
    private const int MaxShells = 10_000;

    public static ShellSettings From(WinText win) => new(
        new ShellRules(
            win.NonNegative("kmesh_tol"),
            win.Integer("search_shells", 1, MaxShells),
            win.Indices("shell_list", MaxShells) is [_, ..] listed ? listed : null)
        { Order = win.Integer("higher_order_n", 1, HigherOrder.Highest) },
        win.Flag("skip_b1_tests"));
}

/// <summary>num_iter, conv_tol and conv_window, or their dis_ namesakes. Each is null if not given; so is a window below 1.</summary>
internal sealed record IterationSettings(int? MaxIterations, double? Tolerance, int? Window)
{
    public static IterationSettings From(WinText win, string prefix) => new(
        win.Integer(prefix + "num_iter", 0),
        win.NonNegative(prefix + "conv_tol"),
        win.Integer(prefix + "conv_window", int.MinValue) is > 0 and var window ? window : null);
}

/// <summary>The outer and frozen windows in eV, dis_mix_ratio and the convergence. There is a frozen window if it has a top.</summary>
internal sealed record DisentanglementSettings(
    double? WindowMin, double? WindowMax, double? FrozenMin, double? FrozenMax, double? MixRatio, IterationSettings Iteration)
{
    public Projectability? Projectability { get; init; }

    public EntangledRegion? Region { get; init; }

    public static DisentanglementSettings From(WinText win)
    {
        var settings = new DisentanglementSettings(
            win.Real("dis_win_min", "eV"), win.Real("dis_win_max", "eV"), win.Real("dis_froz_min", "eV"), win.Real("dis_froz_max", "eV"),
            win.Real("dis_mix_ratio"), IterationSettings.From(win, "dis_"));
        return settings switch
        {
            _ when settings.WindowMax < settings.WindowMin => throw win.Error("dis_win_max", "dis_win_max is below dis_win_min."),
            _ when settings.FrozenMax < settings.FrozenMin => throw win.Error("dis_froz_max", "dis_froz_max is below dis_froz_min."),
            { FrozenMin: not null, FrozenMax: null } => throw win.Error("dis_froz_min", "dis_froz_min needs dis_froz_max as well."),
            { MixRatio: <= 0 or > 1 } => throw win.Error("dis_mix_ratio", "dis_mix_ratio must be above 0 and at most 1."),
            _ => settings with { Projectability = win.Flag("dis_froz_proj") ? Shares(win) : null, Region = Spheres(win) },
        };
    }

    private static Projectability Shares(WinText win)
    {
        var usual = new Projectability();
        var (min, max) = (win.NonNegative("dis_proj_min") ?? usual.Min, win.NonNegative("dis_proj_max") ?? usual.Max);
        return min <= max && max <= 1 ? new(min, max) : throw win.Error("dis_proj_max", "dis_proj_max must lie from dis_proj_min to 1.");
    }

    private static EntangledRegion? Spheres(WinText win)
    {
        const string What = "the centre and the radius of a sphere";
        if (win.Integer("dis_spheres_num", 0) is not (> 0 and var count))
            return null;
        if (win.Block("dis_spheres")?.Lines is not { } lines || lines.Count != count)
            throw win.Error("dis_spheres_num", $"dis_spheres_num is {count}, so the block dis_spheres must have as many lines.");

        var spheres = new (Vec3, double Radius)[count];
        for (var n = 0; n < count; n++)
        {
            var fields = lines[n].Fields();
            spheres[n] = (fields.Vector(What), fields.Real(What));
            fields.End(What);
            if (spheres[n].Radius <= 0)
                throw lines[n].Error("the radius must be above 0.");
        }

        return new EntangledRegion(spheres, (win.Integer("dis_spheres_first_wann", 1) ?? 1) - 1);
    }
}

/// <summary>length_unit, the write_ keywords and what they need.</summary>
internal sealed class OutputSettings(WinText win)
{
    public LengthUnit LengthUnit { get; } = (LengthUnit)(win.Choice("length_unit", "ang", "bohr") ?? 0);

    public bool WriteUMatrices { get; } = win.Flag("write_u_matrices");

    public bool WriteHr { get; } = win.Logical("write_hr") ?? win.Flag("hr_plot");

    public bool WriteRmn { get; } = win.Flag("write_rmn");

    public bool WriteTb { get; } = win.Flag("write_tb");

    public bool WriteXyz { get; } = win.Flag("write_xyz");

    public bool TranslateHomeCell { get; } = win.Flag("translate_home_cell");

    public bool WriteBvec { get; } = win.Flag("write_bvec");

    public bool WriteR2mn { get; } = win.Flag("write_r2mn");

    public bool WriteVdw { get; } = win.Flag("write_vdw_data");

    public bool WriteHrDiag { get; } = win.Flag("write_hr_diag");

    public bool WriteProj { get; } = win.Flag("write_proj");

    public int? ValenceBands => win.Integer("num_valence_bands", 1, Limits.Bands);

    public int ElectronsPerState => win.Integer("num_elec_per_state", 1, 2) ?? (win.Flag("spinors") ? 1 : 2);
}

/// <summary>use_ws_distance and ws_distance_tol (Å).</summary>
internal sealed record WignerSeitzSettings(bool UseDistance, double Tolerance)
{
    public static WignerSeitzSettings From(WinText win) =>
        new(win.Logical("use_ws_distance") ?? true, win.NonNegative("ws_distance_tol") ?? WignerSeitzCell.DefaultTolerance);
}

/// <summary>
/// The wannier_plot keywords and spin. <paramref name="Functions"/> counts from 1, and is all of them unless listed.
/// <paramref name="Radius"/> is in Å. <paramref name="SpinChannel"/> is 1 for up and 2 for down, as in the names of the UNK files.
/// </summary>
internal sealed record FunctionPlotSettings(
    bool Enabled, IReadOnlyList<int> Functions, Int3 Supercell, PlotFormat Format, bool Molecule, double Radius, double Scale,
    SpinorPart SpinorPart, bool SpinorPhase, int SpinChannel)
{
    private const int MaxSupercell = 1000;

    public static FunctionPlotSettings From(WinText win, int? numWann)
    {
        var functions = win.Indices("wannier_plot_list", win.Flag("wannier_plot") && numWann is { } count ? count : Limits.Bands);
        if (functions.Length == 0)
        {
            functions = new int[numWann ?? 0];
            for (var n = 0; n < functions.Length; n++)
                functions[n] = n + 1;
        }

        return new(
            win.Flag("wannier_plot"),
            functions,
            win.Size("wannier_plot_supercell", MaxSupercell) ?? new Int3(2, 2, 2),
            win.Choice("wannier_plot_format", "cube", "xcrysden", "xsf") == 0 ? PlotFormat.Cube : PlotFormat.XCrySDen,
            win.Choice("wannier_plot_mode", "crystal", "molecule") == 1,
            win.NonNegative("wannier_plot_radius") ?? 3.5,
            win.NonNegative("wannier_plot_scale") ?? 1,
            (SpinorPart)(win.Choice("wannier_plot_spinor_mode", "total", "up", "down") ?? 0),
            win.Logical("wannier_plot_spinor_phase") ?? true,
            1 + (win.Choice("spin", "up", "down") ?? 0));
    }
}
