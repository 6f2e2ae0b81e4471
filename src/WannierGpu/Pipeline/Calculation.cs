namespace WannierGpu.Pipeline;

/// <summary>What the stages of one calculation share: its settings, its caller, and the result that they fill in.</summary>
internal sealed record Calculation(WannierOptions Options, RunMonitor Monitor, WannierResult Result)
{
    public IReadOnlyList<Atom> Atoms { get; init; } = [];

    /// <summary>The axes along which a function is never translated.</summary>
    public int[] OpenAxes { get; init; } = [];

    /// <summary>Whether the gauge is kept real.</summary>
    public bool IsReal { get; init; }

    /// <summary>The disentangled states, to which the gauge refers.</summary>
    public Subspace? Subspace { get; init; }

    public void Warn(FormattableString message) => Result.WarningList.Add(FormattableString.Invariant(message));

    public void Note(FormattableString message) => Result.NoteList.Add(FormattableString.Invariant(message));
}
