namespace WannierGpu.Results;

/// <summary>The functionals that a minimisation goes through.</summary>
internal enum SpreadForm
{
    Smooth,

    /// <summary>The spread that is asked for.</summary>
    Objective,

    /// <summary>With a penalty on long hoppings.</summary>
    Penalised,
}

/// <summary>The value of one of them after an iteration.</summary>
internal sealed record Iterate(SpreadForm Form, double Value);

/// <summary>The centres and spreads of a start.</summary>
internal sealed record InitialState(Vec3[] Centres, double[] Spreads);

/// <summary>The time spent in one stage.</summary>
internal sealed record StageTime(string Stage, double Seconds)
{
    public static double Total(IReadOnlyList<StageTime> times)
    {
        double total = 0;
        foreach (var time in times)
            total += time.Seconds;
        return total;
    }
}

/// <summary>How the functions were reached.</summary>
/// <param name="Start">The start that gave them.</param>
/// <param name="Initial">Its functions.</param>
/// <param name="History">Its spread, and then each iteration.</param>
/// <param name="Evaluations">Those of all starts.</param>
/// <param name="Converged">Whether it met its tolerance.</param>
internal sealed record Course(StartingGauge Start, InitialState Initial, IReadOnlyList<Iterate> History, int Evaluations, bool Converged)
{
    /// <summary>‖∇ₖu‖ in Å at each k-point, for the start and for the functions, if it was asked for.</summary>
    public (double[] Before, double[] After)? Regularity { get; init; }

    /// <summary>Whether it ended torn, or stuck at a kink.</summary>
    public bool IsFlawed { get; init; }

    /// <summary>This and another, for other functions, as one course in which first these move and then those.</summary>
    public Course Beside(Course other) => new(
        Start, new([.. Initial.Centres, .. other.Initial.Centres], [.. Initial.Spreads, .. other.Initial.Spreads]),
        [
            .. History.Select(iterate => iterate with { Value = iterate.Value + other.History[0].Value }),
            .. other.History.Skip(1).Select(iterate => iterate with { Value = iterate.Value + History[^1].Value }),
        ],
        Evaluations + other.Evaluations, Converged && other.Converged);

    /// <summary>This, as the continuation of another.</summary>
    public Course After(Course earlier) => this with
    {
        Initial = earlier.Initial,
        History = [.. earlier.History, .. History.Skip(1)],
        Evaluations = earlier.Evaluations + Evaluations,
        Converged = earlier.Converged && Converged,
        Regularity = Regularity is { } own ? (earlier.Regularity?.Before ?? own.Before, own.After) : null,
    };
}

/// <summary>How a subspace was reached.</summary>
/// <param name="Method">Never the automatic one.</param>
/// <param name="History">For two steps, Ω_I at the start and after each iteration.</param>
/// <param name="Converged">Whether that met its tolerance.</param>
internal sealed record SubspaceCourse(Disentanglement Method, IReadOnlyList<double> History, bool Converged)
{
    /// <summary>Whether the windows left no choice at any k-point.</summary>
    public bool IsForced { get; init; }

    public IReadOnlyList<Candidate> Candidates { get; init; } = [];
}
