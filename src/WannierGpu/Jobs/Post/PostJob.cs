using WannierGpu.Input.Win;
using WannierGpu.Interpolation;
using WannierGpu.Output;
using WannierGpu.Pipeline;
using WannierGpu.Properties;
using WannierGpu.Ranks;
using WannierGpu.Report;

namespace WannierGpu.Jobs.Post;

/// <summary>Interpolates bands and properties, in place of postw90.x.</summary>
internal sealed class PostJob(SeedFiles files, JobOptions options, Rank rank) : Job(files.Name, files.Folder, files.Present)
{
    private readonly List<IPostTask> _tasks = [];
    private PostSource? _source;
    private PostFindings? _findings;
    private Journal? _journal;
    private bool _resumable;

    private protected override IReadOnlyList<string> Notes => rank.Index == 0 ? _findings!.Notes : [];

    private protected override string? Resumption => _resumable ? "the sums so far are saved. Run the same command to go on." : null;

    private protected override IEnumerable<string> FurtherInputs() =>
        new[] { InputFile.Find(files.Checkpoint), files.Find("_tb.dat"), files.Find("_geninterp.kpt") }.OfType<string>();

    private protected override long Check(OutputSet outputs)
    {
        if ((options.Outputs & ~Outputs.Report) != 0)
            throw new InputException("post takes only 'report' for --write. Its other files are those that the .win asks for.");
        outputs.EnsureReplaceable(".wpout");
        return 1 << 20;
    }

    private protected override void Read(int threads, CancellationToken cancellation)
    {
        _source = PostSource.Read(files, threads);
        var (settings, win) = (new PostSettings(files.Win, _source, options.Accuracy.FermiEnergy), files.Win.Text);
        var positions = false;
        HashSet<string> Asked(string flag, string? otherwise, string[] supported, params string[] others)
        {
            var tasks = win.Flag(flag) ? settings.Tasks(flag + "_task", otherwise, supported, others) : [];
            positions |= tasks.Overlaps(["curv", "ahc", "kubo"]);
            return tasks;
        }

        if (Asked("dos", "dos_plot", ["dos_plot"], "find_fermi_energy").Count > 0)
            _tasks.Add(new DosTask(settings));
        if (Asked("kpath", "bands", ["bands", "curv"], "morb", "shc") is { Count: > 0 } path)
            _tasks.Add(new PathTask(settings, path));
        if (Asked("kslice", "fermi_lines", ["fermi_lines", "curv"], "morb", "shc") is { Count: > 0 } slice)
            _tasks.Add(new SliceTask(settings, slice));
        foreach (var task in Asked("berry", null, ["ahc", "kubo"], "morb", "shc", "sc", "kdotp"))
            _tasks.Add(task == "ahc" ? new HallTask(settings) : new OpticalTask(settings));
        if (win.Flag("geninterp"))
            _tasks.Add(new ListTask(settings, files["_geninterp.kpt"]));
        if (win.Flag("boltzwann"))
            _tasks.Add(new BoltzmannTask(settings));

        var skipped = settings.Skipped.Count == 0 ? null : $"Not supported, and left to postw90.x: {string.Join("; ", settings.Skipped)}.";
        if (_tasks.Count == 0)
            throw new InputException(
                win.Path, null, skipped ?? "nothing is asked for. Set dos, kpath, kslice, berry, geninterp or boltzwann.");
        _findings = new PostFindings(Seed, _source.Description);
        _findings.Warnings.AddRange(new[] { skipped, positions ? _source.PositionWarning : null }.OfType<string>());
    }

    private protected override (WannierResult?, IReadOnlyList<string>) Execute(Device device, RunMonitor monitor, OutputSet outputs)
    {
        var mpi = rank.Count > 1 && _tasks.Exists(task => task.Properties.Count > 0) ? Mpi.Join(rank) : null;
        if (rank.Index > 0 && mpi is null)
            return (null, []);
        if (rank.Count > 1 && mpi is null && _tasks.Exists(task => task.Properties.Count > 0))
            _findings!.Warnings.Add(
                $"No MPI library of this launcher was found, so only the first rank works. {Mpi.Variable} can name one.");

        _journal = rank.Index == 0 && options.WritesFiles ? new Journal(Folder, Seed, _source!) : null;
        try
        {
            var results = _tasks.ConvertAll(task => task.Properties.Select(property => Sum(property, device, monitor, mpi)).ToArray());
            mpi?.Leave();
            if (rank.Index == 0)
                Write(results, new PostRun(_source!.Interpolator, device, outputs, _findings!, monitor.Cancellation), monitor);
        }
        catch (Exception fault) when (fault is OperationCanceledException or InputException)
        {
            _resumable = _journal?.Write() == true;
            throw;
        }

        return (null, rank.Index == 0 ? _findings!.Warnings : []);
    }

    private protected override void Committed() => _journal?.Remove();

    private Spectrum Sum(MeshProperty property, Device device, RunMonitor monitor, Mpi? mpi)
    {
        monitor.Enter(property.Name);
        var earlier = _journal?.Find(property);
        if (earlier is not null)
            _findings!.Notes.Add($"{property.Name} resumed from {100 * earlier.Lines / PointStream.Lines(property.Mesh)}% of its mesh.");
        var sweep = new MeshSweep(monitor.Progress, monitor.Cancellation)
        {
            Partners = mpi,
            Earlier = earlier,
            Save = state => _journal?.Record(property, state),
        };
        return sweep.Run(_source!.Interpolator, property, device);
    }

    private void Write(List<Spectrum[]> results, PostRun run, RunMonitor monitor)
    {
        foreach (var (task, spectra) in _tasks.Zip(results))
        {
            monitor.Enter(spectra.Length > 0 ? "write" : task.Name);
            task.Write(spectra, run);
        }

        monitor.Enter("write");
        if (options.Outputs.HasFlag(Outputs.Report))
            run.Outputs.Stage(".post.report.html", stream => ReportPage.Write(stream, run.Findings));
        run.Outputs.StageText(".wpout", text => run.Findings.WriteLog(text, monitor.Times()));
    }
}
