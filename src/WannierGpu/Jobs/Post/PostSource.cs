using WannierGpu.Input.Checkpoint;
using WannierGpu.Input.Models;
using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Interpolation;

namespace WannierGpu.Jobs.Post;

/// <summary>What post interpolates: a checkpoint with its energies, or else a _tb.dat or _hr.dat.</summary>
/// <param name="Interpolator">The operators.</param>
/// <param name="Description">In words, with the settings that shaped them.</param>
/// <param name="Files">Those that the operators depend on.</param>
/// <param name="Range">The lowest and the highest energy, from which ranges take their defaults.</param>
internal sealed record PostSource(
    Interpolator Interpolator, string Description, IReadOnlyList<string> Files, (double Min, double Max) Range)
{
    /// <summary>A model's range of energies is that of this many points along each axis.</summary>
    private const int Probes = 12;

    /// <summary>For a .win that leaves the choices open, what the run filled in: the frozen window and the Fermi energy.</summary>
    public WinFile? Chosen { get; private init; }

    /// <summary>For the tasks that need the position operator.</summary>
    public string? PositionWarning { get; private init; }

    public static PostSource Read(SeedFiles files, int threads) =>
        InputFile.Find(files.Checkpoint) is not null ? FromCheckpoint(files, threads)
        : (files.Find("_tb.dat") ?? files.Find("_hr.dat")) is { } path ? FromModel(files, path, threads)
        : throw new InputException(
            files.Checkpoint, null, $"there is no such file, and no {files.Name}_tb.dat. Run 'wanniergpu {files[""]}' first.");

    private static PostSource FromCheckpoint(SeedFiles files, int threads)
    {
        var (bands, count) = CheckpointReader.Counts(files.Checkpoint);
        var win = files.IsOpen ? files.Win.WithCounts(bands, count) : files.Win;
        var (functions, stage) = CheckpointReader.Read(files.Checkpoint, win);
        if (stage != CheckpointStage.Localised)
            throw new InputException(
                files.Checkpoint, null, "it is from before the end of the minimisation. Finish with restart = default.");

        var (energies, shift) = (EigFile.Read(files[".eig"], win), win.Text.Real("scissors_shift", "eV") ?? 0);
        var valence = shift == 0 ? 0 : win.Text.Integer("num_valence_bands", 1, count)
            ?? throw win.Error("scissors_shift", "scissors_shift needs num_valence_bands.");
        var rules =
            new InterpolationRules(win.WignerSeitz.UseDistance, win.WignerSeitz.Tolerance, win.Text.Flag("transl_inv"), (valence, shift));
        var description = FormattableString.Invariant(
            $"{count} functions from {Path.GetFileName(files.Checkpoint)}, with use_ws_distance = {(rules.UsesShifts ? 'T' : 'F')}, ")
            + FormattableString.Invariant($"ws_distance_tol = {rules.Tolerance}, transl_inv = {(rules.LogarithmicDiagonal ? 'T' : 'F')}")
            + (shift == 0 ? "" : FormattableString.Invariant($", and a scissors_shift of {shift} eV above band {valence}"));
        return new(
            new Interpolator(functions, energies, rules with { Threads = threads }), description,
            [InputFile.Find(files.Checkpoint)!, files.Find(".eig")!], (energies.Min(), energies.Max()))
        {
            Chosen = files.IsOpen
                && InputFile.Find(Path.Join(Path.GetDirectoryName(files.Checkpoint), files.Name + "_chosen.win")) is { } path
                && WinFile.Read(path) is var chosen && chosen.GivenNumWann == count ? chosen : null,
        };
    }

    private static PostSource FromModel(SeedFiles files, string path, int threads)
    {
        var win = files.Win;
        if (win.Text.Real("scissors_shift", "eV") is not (null or 0))
            throw win.Error("scissors_shift", $"scissors_shift needs the grid of a checkpoint, which {path} does not have.");

        var model = HamiltonianFile.Read(path, _ => win.GivenCell, keepsOperator: true);
        var (cell, count) = (model.Cell ?? win.Cell, model.Hoppings.Orbitals);
        if (win.GivenNumWann is { } given && given != count)
            throw win.Error("num_wann", $"num_wann is {given}, but {path} has {count} functions.");
        var shifts = win.WignerSeitz.UseDistance ? files.Find("_wsvec.dat") : null;
        if (shifts is null && win.Text.Flag("use_ws_distance"))
            throw win.Error("use_ws_distance", $"use_ws_distance needs the {files.Name}_wsvec.dat that was written with {path}.");
        if (model.Operator is not null && win.Text.Logical("transl_inv") == false)
            throw win.Error("transl_inv", $"the positions in {path} are those of transl_inv = true. Use a checkpoint.");
        var series = HoppingTable.ToSeries(Array.ConvertAll(
            (HoppingTable[])[model.Hoppings, .. model.Operator ?? []], table => shifts is null ? table : WsvecFile.Fold(shifts, table)));
        var centres = model.Operator is null && files.Find("_centres.xyz") is { } xyz ? CentresFile.Read(xyz) : null;
        if (centres is not null && centres.Centres.Count != count)
            throw new InputException(centres.Path, null, $"it has {centres.Centres.Count} centres, but {path} has {count} functions.");

        var interpolator = new Interpolator(
            cell, count, _ => model.Operator is null ? series.WithCentres(centres?.Centres ?? new Vec3[count]) : series);
        using var device = Device.Open("cpu", threads);
        var energies = interpolator.On(new KGrid(new Int3(Probes, Probes, Probes)), device, default);
        string[] read = [.. new[] { path, shifts, centres?.Path }.OfType<string>()];
        return new(interpolator, $"{count} functions from {string.Join(" and ", read.Select(Path.GetFileName))}", read,
            (energies.Min(), energies.Max()))
        {
            PositionWarning = model.Operator is null ? $"{path} has no position operator, so each function is taken to be a point." : null,
        };
    }
}
