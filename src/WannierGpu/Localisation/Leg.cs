namespace WannierGpu.Localisation;

/// <summary>One functional of a descent, and when it is done with.</summary>
/// <param name="Functional">What is lowered.</param>
/// <param name="Form">Its name in the history.</param>
/// <param name="Limits">The iterations count from the start of the descent.</param>
internal sealed record Leg(IFunctional Functional, SpreadForm Form, Convergence Limits)
{
    /// <summary>
    /// The smooth form only has to bring the gauge into the right valley. It ends at changes of this share of its value.
    /// </summary>
    private const double SmoothTolerance = 1e-5;

    /// <summary>A change below this share of the value counts as none too.</summary>
    public double Share { get; init; }

    /// <summary>The iterations before <see cref="Share"/> applies.</summary>
    public int Patience { get; init; }

    public bool StopsAtSaddle { get; init; }

    public static Leg Relaxing(DiagonalOverlaps overlaps, int iterations, double share = SmoothTolerance) =>
        new(new SmoothSpread(overlaps), SpreadForm.Smooth, new Convergence(iterations, 0, Window: 2)) { Share = share };
}
