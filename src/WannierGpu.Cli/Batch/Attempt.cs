using WannierGpu.Cli.Display;

namespace WannierGpu.Cli.Batch;

/// <summary>One seed on its way from files to a row. Whatever goes wrong ends up in that row.</summary>
internal sealed class Attempt(BatchSeed seed, CancellationToken cancellation)
{
    private Job? _job;
    private string _recipe = "";
    private Exception? _fault;

    /// <summary>Does the reading now, while another seed has the device.</summary>
    public void ReadAhead(int threads)
    {
        try
        {
            Open().Load(threads, cancellation);
        }
        catch (Exception fault)
        {
            _fault = fault;
        }
    }

    public Row Solve(Device device, IProgress<WannierProgress>? progress)
    {
        var started = DateTime.UtcNow;
        try
        {
            if (_fault is not null)
                return RowOf(_fault, started);

            var job = _job ?? Open();
            var outcome = job.Run(device, progress, cancellation);
            var row = Row.Of(job, outcome);
            Receipt.Issue(job, _recipe, outcome, row);
            return row;
        }
        catch (Exception fault)
        {
            return RowOf(fault, started);
        }
        finally
        {
            _job = null;
        }
    }

    private Job Open()
    {
        _job = Job.ForSeed(seed.Name, seed.Options);
        _recipe = Receipt.RecipeOf(seed, _job);
        return _job;
    }

    private Row RowOf(Exception fault, DateTime started) =>
        fault is OperationCanceledException ? new Row(SeedStatus.Interrupted, Verdict.Interrupted(_job!, started)) : Row.Of(fault);
}
