using WannierGpu.Input.Checkpoint;
using WannierGpu.Input.Setup;
using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Subspaces;

namespace WannierGpu.Jobs;

/// <summary>A seed's files, read into a problem.</summary>
/// <param name="Problem">After a restart from finished disentanglement, its overlaps are those of <paramref name="Earlier"/>.</param>
/// <param name="Earlier">The functions of the checkpoint, if the run goes on from one.</param>
/// <param name="Stage">How far the run that wrote the checkpoint had come.</param>
internal sealed record SeedInput(WannierProblem Problem, WannierFunctions? Earlier, CheckpointStage? Stage)
{
    public static SeedInput Read(SeedFiles files, JobOptions options, bool needsEnergies, int threads, CancellationToken cancellation)
    {
        var win = files.Win;
        var (earlier, stage) = files.Restarts ? ReadCheckpoint(files) : (null, null);
        var resumes = stage is CheckpointStage.Disentangled or CheckpointStage.Localised;
        var disentangles = win.NumBands > win.NumWann && !resumes;

        // The small files come first, so that a fault in one is found at once.
        var helpful = (win.Spinors || options.Outputs.HasFlag(Outputs.Report)) && files.Find(".eig") is not null;
        var energies = disentangles || needsEnergies || helpful ? EigFile.Read(files[".eig"], win) : null;
        var entanglement = disentangles ? EntanglementOf(win, energies!) : null;
        var projections = resumes || !UsesProjections(files, options.Start) ? null : ReadProjections(files, cancellation);
        var problem = new WannierProblem(resumes ? earlier!.Overlaps : MmnFile.Read(files[".mmn"], win, threads, cancellation))
        {
            Atoms = win.Atoms,
            Projections = projections,
            Energies = energies,
            Entanglement = entanglement,
            Spinors = win.Spinors,
            IsReal = win.GammaOnly,
            OverlapFault = (k, cause) => new InputException(files.Find(".mmn")!, null, $"at {Describe(win, k)}, {cause}"),
        };
        return new SeedInput(problem, earlier, stage);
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
        || (start == StartingGauge.Auto && (files.Win.UseBlochPhases
            || (files.Find(".amn") is { } path && ProjectionsBlock.Kind(files.Win) != ProjectionKind.Random && !AmnFile.IsEmpty(path))));

    private static (WannierFunctions?, CheckpointStage?) ReadCheckpoint(SeedFiles files)
    {
        var (functions, stage) = CheckpointReader.Read(files.Checkpoint, files.Win);
        if (stage == CheckpointStage.Disentangling && files.Win.Restart == Restart.Plot)
            throw files.Win.Error(
                "restart", $"{files.Checkpoint} is from an interrupted disentanglement, and holds no functions. Use restart = default.");
        return (functions, stage);
    }

    private static MatrixField ReadProjections(SeedFiles files, CancellationToken cancellation)
    {
        var win = files.Win;
        if (!win.UseBlochPhases)
            return AmnFile.Read(files[".amn"], win, cancellation);

        var identity = new MatrixField(win.KPoints.Count, win.NumWann, win.NumWann);
        for (var n = 0; n < identity.Count * win.NumWann; n++)
            identity[n / win.NumWann, n % win.NumWann, n % win.NumWann] = 1;
        return identity;
    }

    private static Entanglement EntanglementOf(WinFile win, double[] energies)
    {
        var (given, defaults) = (win.Disentanglement, new Entanglement(win.NumWann));
        var settings = defaults with
        {
            Outer = new EnergyWindow(given.WindowMin ?? double.NegativeInfinity, given.WindowMax ?? double.PositiveInfinity),
            Frozen = given.FrozenMax is { } top ? new EnergyWindow(given.FrozenMin ?? double.NegativeInfinity, top) : null,
            Mixing = given.MixRatio ?? defaults.Mixing,
            Convergence = ConvergenceOf(given.Iteration),
        };

        WindowMarks.Of(settings, energies, win.KPoints.Grid, (frozen, k, cause) => win.Error(
            frozen ? "dis_froz_max" : given.WindowMax is null ? "dis_win_min" : "dis_win_max",
            $"at {Describe(win, k)}, {cause}"));
        return settings;
    }

    private static string Describe(WinFile win, int k) =>
        $"k-point {win.KPoints.ListedIndex(k) + 1}, {win.KPoints.Points[win.KPoints.ListedIndex(k)]}";
}
