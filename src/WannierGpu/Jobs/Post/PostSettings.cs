using WannierGpu.Input.Win;

namespace WannierGpu.Jobs.Post;

/// <summary>The keywords that tasks share. A task's own, such as dos_kmesh, comes before the general one, kmesh.</summary>
internal sealed class PostSettings(WinFile win, PostSource source, double? fermiEnergy)
{
    /// <summary>In eV: how far the default ranges reach beyond the bands.</summary>
    public const double Margin = 0.6667;

    private const int MostPoints = 100_000;

    public WinFile Win => win;

    public WinText Text => win.Text;

    public UnitCell Cell => source.Interpolator.Cell;

    public int Functions => source.Interpolator.Count;

    public (double Min, double Max) Range => source.Range;

    public double? FrozenMax => (source.Chosen ?? win).Disentanglement.FrozenMax;

    /// <summary>The top of the frozen window or of the bands, and the margin.</summary>
    public double Top => (FrozenMax ?? Range.Max) + Margin;

    /// <summary>What was asked for and is left to postw90.x.</summary>
    public List<string> Skipped { get; } = win.Refusals(inPost: true) is [var refusal, ..]
        ? throw refusal
        : win.Asked(inPost: true, refused: false).ConvertAll(keyword => keyword.Names);

    /// <summary>The Å² in berry_curv_unit, and its name.</summary>
    public (double Size, string Name) CurvatureUnit =>
        Text.Choice("berry_curv_unit", "ang2", "bohr2") == 1 ? (UnitCell.Bohr * UnitCell.Bohr, "bohr²") : (1, "Å²");

    public double? Energy(string keyword) => Text.Real(keyword, "eV");

    public double Positive(string keyword, double? otherwise = null) =>
        (Energy(keyword) ?? otherwise ?? Missing(keyword)) is > 0 and var value ? value
            : throw win.Error(keyword, $"{keyword} must be above zero.");

    public double Missing(string keyword) => throw win.Error(keyword, $"{keyword} is needed, but is not given.");

    /// <summary>Which of the supported words a list such as ahc+kubo has. The others are noted as skipped.</summary>
    public HashSet<string> Tasks(string keyword, string? otherwise, string[] supported, params string[] others)
    {
        var text = Text.Value(keyword)?.Text.ToLowerInvariant() ?? otherwise
            ?? throw win.Error(keyword, $"{keyword} is needed, but is not given.");
        var known = supported.Concat(others).Where(word => text.Contains(word, StringComparison.Ordinal)).ToHashSet();
        var unknown = text.Split([' ', '\t', '+', ',', ';', '\'', '"'], StringSplitOptions.RemoveEmptyEntries)
            .Where(word => !known.Any(task => word.Contains(task, StringComparison.Ordinal)));
        if (unknown.FirstOrDefault() is { } wrong)
            throw win.Error(
                keyword, $"{keyword} has '{TextLine.Printable(wrong)}', but takes {string.Join(", ", [.. supported, .. others])}.");
        Skipped.AddRange(others.Where(known.Remove).Select(word => $"{keyword} = {word}"));
        return known;
    }

    public Int3 Mesh(string prefix)
    {
        foreach (var keyword in (string[])[prefix + "kmesh", "kmesh"])
        {
            var (size, spaced) = (Text.Size(keyword, MostPoints), keyword + "_spacing");
            if (Text.LineOf(spaced) is not null && Positive(spaced) is var spacing)
            {
                int Along(int axis) => Cell.Reciprocal(axis).Length / spacing is < MostPoints and var steps
                    ? (int)steps + 1
                    : throw win.Error(spaced, $"{spaced} gives more than {MostPoints} points along an axis.");
                size = size is null ? new(Along(0), Along(1), Along(2)) : throw win.Error(spaced, $"give {keyword} or {spaced}, not both.");
            }

            if (size is { } mesh)
                return mesh;
        }

        throw win.Error("kmesh", $"a mesh is needed: give {prefix}kmesh or kmesh, for instance 'kmesh = 50'.");
    }

    public Smearing Smearing(string prefix, bool adapts = true)
    {
        string Own(string keyword) => Text.LineOf(prefix + keyword) is null ? keyword : prefix + keyword;
        var (keyword, defaults) = (Own("smr_type"), new Smearing());
        var type = Text.Value(keyword)?.Text.ToLowerInvariant().Trim('\'', '"') ?? "gauss";
        var (shape, order) = type switch
        {
            "gauss" or "gaussian" => (SmearingShape.Gauss, 0),
            "m-v" or "cold" => (SmearingShape.Cold, 0),
            "f-d" => (SmearingShape.FermiDirac, 0),
            "m-p" => (SmearingShape.Gauss, 1),
            ['m', '-', 'p', .. var digits] when byte.TryParse(digits, out var n) && n <= WannierGpu.Smearing.MaxOrder =>
                (SmearingShape.Gauss, n),
            _ => throw win.Error(keyword, $"{keyword} must be gauss, m-pN with N up to {WannierGpu.Smearing.MaxOrder}, m-v, cold or f-d."),
        };
        var width = Energy(Own("smr_fixed_en_width")) ?? 0;
        return new()
        {
            Shape = shape,
            Order = order,
            Width = width < 0 ? throw win.Error(Own("smr_fixed_en_width"), "a smearing width cannot be negative.")
                : adapts && (Text.Logical(Own("adpt_smr")) ?? true) ? null : width,
            Factor = Positive(Own("adpt_smr_fac"), defaults.Factor),
            MostWidth = Positive(Own("adpt_smr_max"), defaults.MostWidth),
        };
    }

    /// <summary>
    /// From the keywords that end in min, max and step. With <paramref name="exactStep"/> the end gives way, and else the step.
    /// </summary>
    public EnergyGrid Grid(string stem, double? min, double? max, double? step, bool exactStep = false)
    {
        double Value(string end, double? otherwise) => Energy(stem + end) ?? otherwise ?? Missing(stem + end);
        var (first, last, size) = (Value("min", min), Value("max", max), Positive(stem + "step", step));
        return Blaming(Text.LineOf(stem + "max") is null ? stem + "step" : stem + "max", () =>
            exactStep ? EnergyGrid.Within(first, last, size) : EnergyGrid.Between(first, last, size));
    }

    /// <summary>Puts a fault down to a keyword's line.</summary>
    public T Blaming<T>(string keyword, Func<T> make)
    {
        try
        {
            return make();
        }
        catch (InputException fault) when (fault.Path is null)
        {
            throw win.Error(keyword, $"for {keyword}, {fault.Message}");
        }
    }

    public EnergyGrid FermiLevels(string task)
    {
        const string Scan = "fermi_energy_min";
        if (fermiEnergy is null && Energy(Scan) is { } lowest)
        {
            return win.FermiEnergy is null
                ? Grid("fermi_energy_", lowest, lowest + 1, 0.01)
                : throw win.Error(Scan, $"give fermi_energy or {Scan}, not both.");
        }

        return EnergyGrid.At(fermiEnergy ?? win.FermiEnergy ?? source.Chosen?.FermiEnergy
            ?? throw win.Error(task, $"{task} needs fermi_energy, or --fermi-energy."));
    }

    public double FermiEnergy(string task) => FermiLevels(task) is { Count: 1 } level
        ? level.First
        : throw win.Error(task, $"{task} needs one Fermi energy here, and not the scan of fermi_energy_min.");

    public int ElectronsPerState => win.Outputs.ElectronsPerState;

    public static string Describe(Int3 mesh) => $"{mesh.X} × {mesh.Y} × {mesh.Z} k-points";
}
