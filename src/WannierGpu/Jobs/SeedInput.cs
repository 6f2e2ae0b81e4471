using WannierGpu.Input.Checkpoint;
using WannierGpu.Input.Setup;
using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Pipeline;
using WannierGpu.Subspaces;

namespace WannierGpu.Jobs;

/// <summary>A seed's files, read into a problem.</summary>
/// <param name="Problem">After a restart from finished disentanglement, its overlaps are those of <paramref name="Earlier"/>.</param>
/// <param name="Accuracy">With the Fermi energy and the true bands filled in.</param>
/// <param name="Earlier">The functions of the checkpoint, if the run goes on from one.</param>
/// <param name="Stage">How far the run that wrote the checkpoint had come.</param>
internal sealed record SeedInput(WannierProblem Problem, BandAccuracy Accuracy, WannierFunctions? Earlier, CheckpointStage? Stage)
{
    public string? Warning { get; init; }

    public static SeedInput Read(
        SeedFiles files, WinFile win, JobOptions options, bool needsEnergies, int threads, CancellationToken cancellation)
    {
        var (earlier, stage) = files.Restarts ? ReadCheckpoint(files, win) : (null, null);
        var resumes = stage is CheckpointStage.Disentangled or CheckpointStage.Localised;
        var disentangles = (win.NumBands > win.NumWann || files.IsOpen) && !resumes;
        var chooses = files.IsOpen || options.Accuracy.Target is not null;

        // The small files come first, so that a fault in one is found at once.
        var needed = disentangles || needsEnergies || chooses || options.CompareBands is not null || options.Split is not null;
        var (energies, fault) = ReadEnergies(files, win, needed);
        var accuracy = options.Accuracy with
        {
            FermiEnergy = options.Accuracy.FermiEnergy ?? win.FermiEnergy,
            Comparison = options.CompareBands is { } path ? TrueBandsFile.Read(path, win.Cell, win) : options.Accuracy.Comparison,
        };
        var windows = WindowsOf(win, files.IsOpen && !resumes ? 0 : win.NumWann);
        if (disentangles && chooses)
            AccuracyStage.Require(accuracy, energies!, isolated: false);
        var measures = disentangles && windows.Projectability is not null && !files.IsOpen;
        var projections = !resumes && (measures || UsesProjections(files, options.Start)) ? ReadProjections(files, cancellation) : null;
        if (disentangles)
            RequireRoom(win, chooses ? windows with { Frozen = null, Projectability = null } : windows, energies!, projections);
        var problem = new WannierProblem(resumes ? earlier!.Overlaps : MmnFile.Read(files.Open(".mmn"), win, threads, cancellation))
        {
            Atoms = win.Atoms,
            Projections = projections,
            Energies = energies,
            Entanglement = disentangles ? windows : null,
            EarlierWindows = resumes && earlier!.Subspace is not null ? windows : null,
            Symmetry = win.SiteSymmetry ? DmnFile.Read(files[".dmn"], win, cancellation) : null,
            Spinors = win.Spinors,
            IsReal = win.GammaOnly,
            OverlapFault = (k, cause) => new(files.Find(".mmn")!, null, k is { } point ? $"at {Describe(win, point)}, {cause}" : cause),
        };
        return new SeedInput(problem, accuracy, earlier, stage) { Warning = fault };
    }

    /// <summary>A .win's settings, with our defaults where it is silent: a tolerance counts even without a window.</summary>
    public static Convergence ConvergenceOf(IterationSettings settings)
    {
        var defaults = new Convergence();
        return new(
            settings.MaxIterations ?? defaults.MaxIterations, settings.Tolerance ?? defaults.Tolerance, settings.Window ?? defaults.Window);
    }

    /// <summary>Whether the seed has projections that are to be tried.</summary>
    public static bool UsesProjections(SeedFiles files, StartingGauge start) => start == StartingGauge.Projections
        || (start == StartingGauge.Auto && !files.IsOpen && (files.Win.UseBlochPhases
            || (files.Find(".amn") is not null && ProjectionsBlock.Kind(files.Win) != ProjectionKind.Random
                && !AmnFile.IsEmpty(files.Open(".amn")))));

    /// <summary>A .eig that only the band error would use may be missing or stale, as it may for Wannier90.</summary>
    private static (double[]? Energies, string? Warning) ReadEnergies(SeedFiles files, WinFile win, bool needed)
    {
        try
        {
            return (needed || files.Find(".eig") is not null ? EigFile.Read(files.Open(".eig"), win) : null, null);
        }
        catch (InputException fault) when (!needed)
        {
            return (null, $"{fault.Message} The run goes on without the energies.");
        }
    }

    private static (WannierFunctions?, CheckpointStage?) ReadCheckpoint(SeedFiles files, WinFile win)
    {
        var (functions, stage) = CheckpointReader.Read(files.Checkpoint, win);
        if (stage == CheckpointStage.Disentangling && files.Win.Restart == Restart.Plot)
            throw files.Win.Error(
                "restart", $"{files.Checkpoint} is from an interrupted disentanglement, and holds no functions. Use restart = default.");
        return (functions, stage);
    }

    private static MatrixField ReadProjections(SeedFiles files, CancellationToken cancellation)
    {
        var win = files.Win;
        if (!win.UseBlochPhases)
            return AmnFile.Read(files.Open(".amn"), win, cancellation);

        var identity = new MatrixField(win.KPoints.Count, win.NumWann, win.NumWann);
        for (var n = 0; n < identity.Count * win.NumWann; n++)
            identity[n / win.NumWann, n % win.NumWann, n % win.NumWann] = 1;
        return identity;
    }

    private static Entanglement WindowsOf(WinFile win, int functions)
    {
        var (given, defaults) = (win.Disentanglement, new Entanglement(functions));
        return defaults with
        {
            Outer = new EnergyWindow(given.WindowMin ?? double.NegativeInfinity, given.WindowMax ?? double.PositiveInfinity),
            Frozen = given.FrozenMax is { } top ? new EnergyWindow(given.FrozenMin ?? double.NegativeInfinity, top) : null,
            Projectability = given.Projectability,
            Region = given.Region,
            Mixing = given.MixRatio ?? defaults.Mixing,
            Convergence = ConvergenceOf(given.Iteration),
        };
    }

    private static void RequireRoom(WinFile win, Entanglement windows, double[] energies, MatrixField? projections) =>
        WindowMarks.Of(windows, energies, win.Cell, win.KPoints.Grid, projections, (fault, k, cause) => win.Error(
            fault switch
            {
                WindowFault.Frozen => "dis_froz_max",
                WindowFault.Projectability => "dis_froz_proj",
                WindowFault.Region => "dis_spheres_first_wann",
                _ => win.Disentanglement.WindowMax is null ? "dis_win_min" : "dis_win_max",
            },
            $"at {Describe(win, k)}, {cause}"));

    private static string Describe(WinFile win, int k) =>
        $"k-point {win.KPoints.ListedIndex(k) + 1}, {win.KPoints.Points[win.KPoints.ListedIndex(k)]}";
}
