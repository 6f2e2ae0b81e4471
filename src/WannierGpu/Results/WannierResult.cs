using WannierGpu.Localisation;
using WannierGpu.Topology;

namespace WannierGpu;

/// <summary>Whether localised Wannier functions could be built.</summary>
public enum WannierStatus
{
    /// <summary>They were built.</summary>
    Ok,

    /// <summary>None exist, because a Chern number is not zero.</summary>
    Obstructed,

    /// <summary>The bands are not isolated, or the grid is too coarse to tell.</summary>
    Unresolved,
}

/// <summary>How far a calculation has come.</summary>
/// <param name="Stage">What it is doing, in one word such as "read", "disentangle" or "minimise".</param>
/// <param name="Iteration">The iterations done so far in that stage.</param>
/// <param name="Spread">The spread that is being lowered, in Å², if there is one.</param>
public sealed record WannierProgress(string Stage, int Iteration = 0, double? Spread = null);

/// <summary>What a calculation found.</summary>
public sealed class WannierResult
{
    internal WannierResult(string device, Neighbours neighbours, int count) => (Device, Neighbours, Count) = (device, neighbours, count);

    /// <summary>Whether there are <see cref="Functions"/>.</summary>
    public WannierStatus Status { get; internal set; }

    /// <summary>Why there are none, in words for the user; null when there are.</summary>
    public string? Explanation { get; internal set; }

    /// <summary>The Wannier functions, when <see cref="Status"/> is <see cref="WannierStatus.Ok"/>.</summary>
    public WannierFunctions? Functions { get; internal set; }

    /// <summary>The device that did the work.</summary>
    public string Device { get; }

    /// <summary>
    /// C = (1/2π) ∫ (∂₁A₂ − ∂₂A₁) with A = i⟨u|∇u⟩. Entry i is for the plane of the two other reciprocal vectors, in cyclic order.
    /// Null where the numbers cannot be trusted.
    /// </summary>
    public Int3? Chern { get; internal set; }

    /// <summary>The Z2 indices, for spinors with time reversal. Where spinors have none, <see cref="Notes"/> says why.</summary>
    public Z2Indices? Z2 { get; internal set; }

    /// <summary>The start that gave the functions.</summary>
    public StartingGauge Start { get; internal set; }

    /// <summary>The spread of that start, in Å².</summary>
    public double? InitialSpread { get; internal set; }

    /// <summary>How often the spread was evaluated.</summary>
    public int Evaluations { get; internal set; }

    /// <summary>Whether every iteration met its tolerance before its limit.</summary>
    public bool Converged { get; internal set; }

    /// <summary>For a model, the smallest direct gap between the chosen bands and the others, if there are others.</summary>
    public BandGap? Gap { get; internal set; }

    /// <summary>For a model, each function's amplitudes on the orbitals, down to 10⁻⁵.</summary>
    public IReadOnlyList<IReadOnlyList<OrbitalAmplitude>>? Coefficients { get; internal set; }

    /// <summary>What may make the result other than was meant.</summary>
    public IReadOnlyList<string> Warnings => WarningList;

    /// <summary>Findings that need no action.</summary>
    public IReadOnlyList<string> Notes => NoteList;

    internal Neighbours Neighbours { get; }

    /// <summary>The number of functions that were asked for.</summary>
    internal int Count { get; }

    internal List<string> WarningList { get; } = [];

    internal List<string> NoteList { get; } = [];

    /// <summary>The smallest singular value of the projections, if they were looked at.</summary>
    internal double? SmallestProjection { get; set; }

    /// <summary>Ω_I at the start and after each iteration of disentanglement.</summary>
    internal List<double> InvariantHistory { get; } = [];

    /// <summary>The course of the minimisation that gave the functions.</summary>
    internal IReadOnlyList<Iterate> History { get; set; } = [];

    internal IReadOnlyList<WilsonFlow> Flows { get; set; } = [];

    /// <summary>‖∇ₖu‖ in Å at each k-point, for the start and for the functions.</summary>
    internal (double[] Before, double[] After)? Regularity { get; set; }

    /// <summary>For a model, the energies of the chosen bands at [k × bands + n].</summary>
    internal double[]? Energies { get; set; }

    /// <summary>For a model, the overlaps between its bands, if they were to be kept.</summary>
    internal Overlaps? BandOverlaps { get; set; }
}
