using System.Diagnostics;

namespace WannierGpu.Pipeline;

/// <summary>
/// A run's link with its caller: progress and the time of each stage go out, and cancellation comes in. That takes effect at the end of
/// an iteration, where there is something to save.
/// </summary>
internal sealed class RunMonitor(IProgress<WannierProgress>? progress, CancellationToken cancellation)
{
    private readonly List<StageTime> _times = [];
    private string? _stage;
    private long _entered, _saved = Stopwatch.GetTimestamp();

    public IProgress<WannierProgress>? Progress => progress;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Given the best functions so far, now and then and on cancellation; the flag is set during disentanglement.</summary>
    public Action<WannierFunctions, bool>? Save { get; set; }

    public TimeSpan SaveInterval { get; set; }

    /// <summary>Begins a stage, or takes one up again.</summary>
    public void Enter(string stage)
    {
        Times();
        if (stage == _stage)
            return;
        _stage = stage;
        progress?.Report(new WannierProgress(stage));
    }

    /// <summary>Reports an iteration. The snapshot is saved if the run is cancelled, or has not been saved for a while.</summary>
    public void Iterated(int iteration, double spread, Func<WannierFunctions> snapshot, bool midway = false)
    {
        progress?.Report(new WannierProgress(_stage!, iteration, spread));
        var cancelled = cancellation.IsCancellationRequested;
        if (cancelled || Stopwatch.GetElapsedTime(_saved) >= SaveInterval)
        {
            Save?.Invoke(snapshot(), midway);
            _saved = Stopwatch.GetTimestamp();
        }

        if (cancelled)
            throw new OperationCanceledException(cancellation);
    }

    /// <summary>Does work whose iterates are not the functions that a checkpoint must hold.</summary>
    public T WithoutSaving<T>(Func<T> work)
    {
        (var save, Save) = (Save, null);
        try
        {
            return work();
        }
        finally
        {
            Save = save;
        }
    }

    /// <summary>Counts time towards a stage.</summary>
    public void Add(string stage, double seconds)
    {
        var known = _times.FindIndex(time => time.Stage == stage);
        if (known < 0)
            _times.Add(new StageTime(stage, seconds));
        else
            _times[known] = new StageTime(stage, _times[known].Seconds + seconds);
    }

    /// <summary>The time of each stage up to now.</summary>
    public IReadOnlyList<StageTime> Times()
    {
        var now = Stopwatch.GetTimestamp();
        if (_stage is not null)
            Add(_stage, Stopwatch.GetElapsedTime(_entered, now).TotalSeconds);
        _entered = now;
        return _times;
    }
}
