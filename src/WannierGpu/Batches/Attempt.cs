namespace WannierGpu.Batches;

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

    public BatchRow Solve(Device device, IProgress<WannierProgress>? progress)
    {
        try
        {
            if (_fault is not null)
                return RowOf(_fault);

            var job = _job ?? Open();
            var outcome = job.Run(device, progress, cancellation);
            var row = BatchRow.Of(job, outcome);
            Receipt.Issue(job, _recipe, outcome, row);
            return row;
        }
        catch (Exception fault)
        {
            return RowOf(fault);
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

    private BatchRow RowOf(Exception fault) =>
        fault is OperationCanceledException ? new BatchRow(SeedStatus.Interrupted, _job!.DescribeInterruption()) : BatchRow.Of(fault);
}
