namespace WannierGpu.Input.Win;

/// <summary>
/// The settings of a .win. Reading checks everything that is given, and demands nothing: the .win beside a model may hold only a cell.
/// <see cref="Cell"/>, <see cref="NumWann"/>, <see cref="NumBands"/>, <see cref="MpGrid"/> and <see cref="KPoints"/> throw
/// an <see cref="InputException"/> when they are asked for and missing.
/// </summary>
internal sealed class WinFile
{
    private readonly WinText _text;
    private readonly Int3? _mpGrid;
    private readonly Vec3[]? _points;
    private KPointList? _kPoints;
    private int? _foundFunctions, _foundBands;

    private WinFile(WinText win)
    {
        _text = win;
        GivenCell = WinGeometry.Cell(win);
        Atoms = WinGeometry.Atoms(win, GivenCell);
        GivenNumWann = win.Integer("num_wann", 1, Limits.Bands);
        GivenNumBands = win.Integer("num_bands", 1, Limits.Bands);
        _mpGrid = win.Size("mp_grid", KGrid.MaxCount, oneForAll: false);
        _points = win.Block("kpoints") is { } block ? WinGeometry.KPoints(block) : null;

        FermiEnergy = win.Real("fermi_energy", "eV");
        GivenSpinors = win.Logical("spinors");
        GammaOnly = win.Flag("gamma_only");
        PostprocSetup = win.Flag("postproc_setup");
        AutoProjections = win.Flag("auto_projections");
        UseBlochPhases = win.Flag("use_bloch_phases");
        ExcludeBands = win.Indices("exclude_bands");
        SelectProjections = win.Indices("select_projections", Limits.Bands);
        Restart = win.Choice("restart", "default", "wannierise", "plot", "wannierize", "transport") switch
        {
            null => null,
            3 => Win.Restart.Wannierise,
            4 => throw win.Error("restart", "restart = transport asks for quantum transport, which is not supported."),
            var choice => (Restart)choice,
        };

        Shells = ShellSettings.From(win);
        Iteration = IterationSettings.From(win, "");
        Disentanglement = DisentanglementSettings.From(win);
        Outputs = new OutputSettings(win);
        WignerSeitz = WignerSeitzSettings.From(win);
        BandPlot = BandPlotSettings.From(win);
        if (win.Flag("fermi_surface_plot") && (win.Integer("fermi_surface_num_points", 1, 500) ?? 50) is var side)
            (FermiSurface, _) = (new KGrid(new Int3(side, side, side)), win.Choice("fermi_surface_plot_format", "xcrys"));
        _ = FunctionPlot;

        RequireConsistent();
    }

    /// <summary>The file that was read.</summary>
    public string Path => _text.Path;

    public UnitCell? GivenCell { get; }

    public UnitCell Cell => GivenCell ?? throw Missing("the block unit_cell_cart");

    public IReadOnlyList<Atom> Atoms { get; }

    public int? GivenNumWann { get; }

    public int? GivenNumBands { get; }

    /// <summary>In eV.</summary>
    public double? FermiEnergy { get; }

    public int NumWann => _foundFunctions ?? GivenNumWann ?? throw Missing("num_wann");

    /// <summary>The bands in the .mmn, which leaves out the excluded ones.</summary>
    public int NumBands => GivenNumBands ?? _foundBands ?? NumWann;

    public Int3 MpGrid => _mpGrid ?? throw Missing("mp_grid");

    /// <summary>The k-points as typed or generated, as many as mp_grid says. With an nnkpts block they need not form a grid.</summary>
    public IReadOnlyList<Vec3> ListedPoints => _points is null ? KPoints.Points : Counted(_points);

    /// <summary>The k-points, which must form the grid.</summary>
    public KPointList KPoints => _kPoints ??= _points is null
        ? Generated()
        : KPointList.Match(MpGrid, Counted(_points), (k, cause) => _text.Block("kpoints")!.Lines[k].Error(cause));

    public bool? GivenSpinors { get; }

    public bool Spinors => GivenSpinors ?? false;

    public bool GammaOnly { get; }

    public bool SiteSymmetry => _text.Flag("site_symmetry");

    /// <summary>For the settings that are read only by the jobs that use them.</summary>
    public WinText Text => _text;

    public bool PostprocSetup { get; }

    public bool AutoProjections { get; }

    public bool UseBlochPhases { get; }

    /// <summary>Counted from 1, in the order typed.</summary>
    public IReadOnlyList<int> ExcludeBands { get; }

    /// <summary>Counted from 1, in the order typed: num_wann of them, or none.</summary>
    public IReadOnlyList<int> SelectProjections { get; }

    public WinBlock? Projections => _text.Block("projections");

    public WinBlock? Nnkpts => _text.Block("nnkpts");

    /// <summary>Null for a run from the start.</summary>
    public Restart? Restart { get; }

    public ShellSettings Shells { get; }

    public IterationSettings Iteration { get; }

    public DisentanglementSettings Disentanglement { get; }

    public OutputSettings Outputs { get; }

    public WignerSeitzSettings WignerSeitz { get; }

    public BandPlotSettings BandPlot { get; }

    /// <summary>With fermi_surface_plot, the mesh of fermi_surface_num_points.</summary>
    public KGrid? FermiSurface { get; }

    public FunctionPlotSettings FunctionPlot => FunctionPlotSettings.From(_text, _foundFunctions ?? GivenNumWann);

    public static WinFile Read(string path, IReadOnlyDictionary<string, string[]>? supplied = null)
    {
        using var file = TextFile.OpenEdited(path);
        return new WinFile(supplied is null ? new WinText(file) : new WinText(file).Supply(supplied));
    }

    public static WinFile Of(string name, IReadOnlyDictionary<string, string[]> supplied) => new(new WinText(name).Supply(supplied));

    /// <summary>The same settings, with the counts that a run has settled.</summary>
    public WinFile WithCounts(int bands, int functions)
    {
        var filled = (WinFile)MemberwiseClone();
        (filled._foundBands, filled._foundFunctions) = (bands, functions);
        return filled;
    }

    /// <summary>The lines of a keyword or block, or zeros if it is not given.</summary>
    public (long First, long Last) LinesOf(string name) => (_text.LineOf(name) ?? 0, _text.Block(name)?.End ?? _text.LineOf(name) ?? 0);

    /// <summary>Refuses settings with which the Wannier functions cannot be built as asked. Not for -pp.</summary>
    public void RequireSupported()
    {
        if (Refusals(inPost: false) is [var refusal, ..])
            throw refusal;
        if (Nnkpts is { } block)
            throw block.Error("an nnkpts block is allowed only with -pp or postproc_setup = true.");
    }

    /// <summary>The faults of settings that would change the answer of post, or else of the main run. They do not stop -pp.</summary>
    public List<InputException> Refusals(bool inPost) => Asked(inPost, refused: true).ConvertAll(keyword => Error(
        keyword.Names,
        $"{keyword.Names} asks for {keyword.Topic}, which is not supported. Remove it, or use {(inPost ? "postw90" : "wannier90")}.x."));

    /// <summary>The unsupported keywords of one kind that are true.</summary>
    public List<UnsupportedKeyword> Asked(bool inPost, bool refused)
    {
        var asked = new List<UnsupportedKeyword>();
        foreach (var group in Keywords.Table)
        {
            if (group is UnsupportedKeyword keyword && keyword.InPost == inPost && keyword.Refused == refused && _text.Flag(keyword.Names))
                asked.Add(keyword);
        }

        return asked;
    }

    /// <summary>Refuses another file, whose bands or k-points are not as many as here.</summary>
    public void RequireCounts(int bands, int points, Func<string, InputException> fault)
    {
        if (bands != NumBands)
        {
            var source = GivenNumBands is null ? $"num_wann = {NumBands} and no num_bands" : $"num_bands = {NumBands}";
            throw fault($"this file has {bands} bands, but {Path} has {source}. Excluded bands do not count.");
        }

        if (points != KPoints.Count)
            throw fault($"this file has {points} k-points, but {Path} has {KPoints.Count}. It is from another calculation, or truncated.");
    }

    /// <summary>A fault that is put down to a keyword or block, with its line if it is given.</summary>
    public InputException Error(string keyword, string cause) => _text.Error(keyword, cause);

    private void RequireConsistent()
    {
        if (GivenNumBands < GivenNumWann)
            throw Error("num_bands", $"num_bands is {GivenNumBands}, but must be at least num_wann, which is {GivenNumWann}.");
        if (_mpGrid is { } size && (double)size.X * size.Y * size.Z > KGrid.MaxCount)
            throw Error("mp_grid", $"mp_grid {size} has more than the limit of {KGrid.MaxCount} k-points.");
        if (GammaOnly && _mpGrid is not (null or (1, 1, 1)))
            throw Error("gamma_only", $"gamma_only needs mp_grid = 1 1 1, but it is {_mpGrid}.");
        if (SelectProjections.Count > 0 && GivenNumWann is { } count && SelectProjections.Count != count)
            throw Error("select_projections", $"select_projections lists {SelectProjections.Count} projections, but num_wann is {count}.");
        if (UseBlochPhases && GivenNumBands > GivenNumWann)
            throw Error("use_bloch_phases", "use_bloch_phases cannot be used when num_bands is above num_wann.");
        if (_text.Flag("bands_plot") && !BandPlot.Enabled)
            throw Error("bands_plot", "bands_plot needs a kpoint_path block with at least one segment, or an explicit_kpath.");
        if (Outputs.WriteVdw && _mpGrid is not (null or (1, 1, 1)))
            throw Error("write_vdw_data", "write_vdw_data needs the single k-point Γ.");
        if (Outputs.WriteVdw && GivenNumBands > GivenNumWann && Outputs.ValenceBands is null)
            throw Error("write_vdw_data", "write_vdw_data needs num_valence_bands when num_bands is above num_wann.");
    }

    private Vec3[] Counted(Vec3[] points)
    {
        var count = new KGrid(MpGrid).Count;
        return points.Length == count ? points : throw Error(
            "kpoints",
            $"kpoints lists {points.Length} k-points, but mp_grid {MpGrid} has {count}." +
            (points.Length < count ? " List the full grid, not one reduced by symmetry (nosym and noinv in Quantum ESPRESSO)." : ""));
    }

    private KPointList Generated()
    {
        var grid = new KGrid(MpGrid);
        MemoryBudget.Require((double)grid.Count * KPointList.BytesPerPoint, "these k-points", Path, _text.LineOf("mp_grid"));
        return new KPointList(grid);
    }

    private InputException Missing(string what) => new(Path, null, $"{what} is needed, but is not given.");
}
