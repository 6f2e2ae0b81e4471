using System.Diagnostics;
using WannierGpu.Input.Win;
using WannierGpu.Jobs;
using WannierGpu.Jobs.Post;
using WannierGpu.Pipeline;

namespace WannierGpu;

/// <summary>What a job did.</summary>
public sealed class JobResult
{
    internal JobResult(WannierResult? result, IReadOnlyList<string> warnings, IReadOnlyList<string> files, double seconds) =>
        (Result, Warnings, Files, Seconds) = (result, warnings, files, seconds);

    /// <summary>The calculation's findings; null for a job that only writes a .nnkp, or interpolates.</summary>
    public WannierResult? Result { get; }

    /// <summary>The warnings of the input and of the calculation.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>For a job that interpolates, its findings that have no file of their own.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The files that were written.</summary>
    public IReadOnlyList<string> Files { get; }

    /// <summary>The time that reading, calculating and writing took.</summary>
    public double Seconds { get; }

    internal IReadOnlyList<StageTime> Times { get; init; } = [];
}

/// <summary>What a job will take, for a caller that runs several at once.</summary>
/// <param name="Memory">A generous estimate of the bytes that it holds while it runs on the CPU.</param>
/// <param name="IsSmall">Whether it is too small for a GPU or for many threads, so that such jobs are best run side by side.</param>
public sealed record JobSize(long Memory, bool IsSmall);

/// <summary>
/// A calculation from files to files, as the command line does it. Its outputs appear together at the end, each whole or not at all.
/// Every member throws <see cref="InputException"/> for input that cannot be used, and earlier results are then as they were.
/// </summary>
public abstract class Job
{
    private TimeSpan _reading;
    private bool _loaded, _dry;

    private protected Job(string seed, string folder, IReadOnlyList<string> inputs) => (Seed, Folder, Inputs) = (seed, folder, inputs);

    /// <summary>What the name of every output starts with.</summary>
    public string Seed { get; }

    /// <summary>Where the outputs go.</summary>
    public string Folder { get; }

    /// <summary>The files that the job reads, apart from a checkpoint and UNK files.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>After a cancellation that left something to go on from, how to.</summary>
    private protected virtual string? Resumption => null;

    private protected virtual IReadOnlyList<string> Notes => [];

    /// <summary>Where a failure is recorded, for the jobs that stand in for Wannier90's programs.</summary>
    private protected virtual ErrorFile? Errors => null;

    /// <summary>The job that wannier90.x would do for a seed, which may hold a folder or end in .win. This reads only the .win.</summary>
    public static Job ForSeed(string seed, JobOptions options) =>
        FromWin(seed, options, files => files.Win.PostprocSetup ? new PreprocessingJob(files) : new SeedJob(files, options));

    /// <summary>The job of wannier90.x -pp: to write the .nnkp that a DFT code needs.</summary>
    public static Job ForPreprocessing(string seed, JobOptions options) => FromWin(seed, options, files => new PreprocessingJob(files));

    /// <summary>
    /// The job that postw90.x would do. Every one of several ranks must run it: they share each mesh, and the first writes.
    /// </summary>
    public static Job ForPost(string seed, JobOptions options, Rank? rank = null) =>
        FromWin(seed, options, files => new PostJob(files, options, rank ?? Rank.Alone));

    /// <summary>A job on a built-in model, or on one that is read now from files.</summary>
    public static Job ForModel(ModelRequest request, JobOptions options) => Timed(options, () => new ModelJob(
        ModelInput.Of(options.Accuracy.Target is null ? request : request with { Entanglement = request.Entanglement ?? new(0) }),
        options));

    /// <summary>A job that finds only a model's Chern numbers, Z2 and smallest gap. The request's grid plays no part.</summary>
    public static Job ForTopology(ModelRequest request, JobOptions options) =>
        Timed(options, () => new TopologyJob(ModelInput.Of(request with { Grid = [1], Entanglement = null }), options));

    /// <summary><see cref="Inputs"/>, and the checkpoint and UNK files that the job will read: all that its results depend on.</summary>
    public IReadOnlyList<string> FindAllInputs() => [.. Inputs, .. FurtherInputs()];

    /// <summary>The job's size, as far as it is known before the large inputs are read.</summary>
    public JobSize Estimate() =>
        LeastFootprint() is { } least && Device.Estimate(least) is var (memory, isSmall) ? new(memory, isSmall) : new(0, IsSmall: true);

    /// <summary>Reads the large inputs ahead of <see cref="Run"/>, for instance while another job has the device. It is optional.</summary>
    public void Load(int threads, CancellationToken cancellation = default)
    {
        if (_loaded)
            return;

        var start = Stopwatch.GetTimestamp();
        Watched(() =>
        {
            using (var outputs = NewOutputs())
                outputs.EnsureRoom(Check(outputs));
            Read(threads, cancellation);
            return this;
        });
        (_reading, _loaded) = (_reading + Stopwatch.GetElapsedTime(start), true);
    }

    /// <summary>Does the job. If it is cancelled, a seed's best gauge so far is first written as its checkpoint.</summary>
    public JobResult Run(Device device, IProgress<WannierProgress>? progress = null, CancellationToken cancellation = default) =>
        Watched(() =>
        {
            progress?.Report(new WannierProgress("read"));
            if (LeastFootprint() is { } footprint)
                device.Require(footprint);
            Load(device.Threads, cancellation);
            cancellation.ThrowIfCancellationRequested();

            var monitor = new RunMonitor(progress, cancellation);
            monitor.Add("read", _reading.TotalSeconds);
            using var outputs = NewOutputs();
            var (result, warnings) = Execute(device, monitor, outputs);
            monitor.Enter("write");
            var files = outputs.Commit();
            Errors?.Record(result?.Explanation);
            Committed();
            return new JobResult(result, warnings, files, StageTime.Total(monitor.Times())) { Notes = Notes, Times = monitor.Times() };
        });

    /// <summary>What is left of a job that was cancelled, in words for the user.</summary>
    public string DescribeInterruption() => Resumption ?? "nothing was written.";

    /// <summary>The job of a seed whose states are a caller's arrays.</summary>
    internal static Job ForHeld(string seed, HeldSeed held, JobOptions options) =>
        FromWin(seed, options, files => new SeedJob(files, options), held);

    /// <summary>The k-points in the user's order, if there is one.</summary>
    internal virtual KPointList? Points => null;

    /// <summary>What the calculation needs at least, so that one that cannot fit is refused before the input is read.</summary>
    private protected virtual Footprint? LeastFootprint() => null;

    private protected virtual IEnumerable<string> FurtherInputs() => [];

    /// <summary>Makes every check that needs no large input, and returns about how many bytes the outputs will take.</summary>
    private protected abstract long Check(OutputSet outputs);

    private protected virtual void Read(int threads, CancellationToken cancellation)
    {
    }

    /// <summary>Calculates, and stages the outputs.</summary>
    private protected abstract (WannierResult? Result, IReadOnlyList<string> Warnings) Execute(
        Device device, RunMonitor monitor, OutputSet outputs);

    private protected virtual void Committed()
    {
    }

    private protected OutputSet NewOutputs() => new(Folder, Seed, Inputs) { IsDry = _dry };

    private T Watched<T>(Func<T> work) => Errors is { } errors ? errors.Watch(work) : work();

    private static Job FromWin(string seed, JobOptions options, Func<SeedFiles, Job> prepare, HeldSeed? held = null) => Timed(options, () =>
    {
        var files = new SeedFiles(seed, options, held);
        return files.Errors.Watch(() => prepare(files));
    });

    private static Job Timed(JobOptions options, Func<Job> prepare)
    {
        var start = Stopwatch.GetTimestamp();
        var job = prepare();
        (job._reading, job._dry) = (Stopwatch.GetElapsedTime(start), !options.WritesFiles);
        return job;
    }
}
