using WannierGpu.Models;
using WannierGpu.Subspaces;
using WannierGpu.Symmetry;

namespace WannierGpu.Pipeline.Sources;

/// <summary>Where Bloch states come from.</summary>
internal interface ISource
{
    /// <summary>Checks the problem, and says what it will need.</summary>
    /// <exception cref="InputException">The problem is inconsistent.</exception>
    Footprint Plan(WannierOptions options);

    States Load(Executor executor, Run run);
}

/// <summary>Bloch states on the device, and what is known of them.</summary>
/// <param name="Overlaps">Which these own, as they do <see cref="Model"/>.</param>
/// <param name="Atoms">Those of the crystal.</param>
internal sealed record States(ResidentOverlaps Overlaps, IReadOnlyList<Atom> Atoms) : IDisposable
{
    /// <summary>The axes along which a function is never translated.</summary>
    public int[] OpenAxes { get; init; } = [];

    /// <summary>Whether the gauge is kept real.</summary>
    public bool IsReal { get; init; }

    public bool Spinors { get; init; }

    /// <summary>In eV, at [k × bands + n], for all the bands of the input.</summary>
    public IReadOnlyList<double>? Energies { get; init; }

    /// <summary>Those that are to be tried.</summary>
    public MatrixField? Projections { get; init; }

    /// <summary>Those that a projectability is measured by, whether or not they are tried as a start.</summary>
    public MatrixField? Orbitals { get; init; }

    /// <summary>What the functions are to be adapted to. These own it.</summary>
    public ResidentSymmetry? Symmetry { get; init; }

    /// <summary>How to choose among the bands, unless all are taken.</summary>
    public Entanglement? Entanglement { get; init; }

    /// <summary>
    /// From an earlier run: with an <see cref="Entanglement"/> the subspace to go on from, and without one that which the overlaps are in.
    /// </summary>
    public Subspace? Subspace { get; init; }

    /// <summary>The windows of an earlier run, whose subspace is kept.</summary>
    public Entanglement? EarlierWindows { get; init; }

    public EarlierGauge? Earlier { get; init; }

    /// <summary>Makes the error for a fault in the overlaps, at a k-point or as a whole.</summary>
    public Func<int?, string, InputException> Fault { get; init; } = (_, cause) => new InputException($"In these bands, {cause}");

    /// <summary>A model's states can be had at any k.</summary>
    public ModelStates? Model { get; init; }

    public ModelSpectrum? Spectrum { get; init; }

    public double[] Marks(Entanglement settings) => WindowMarks.Of(settings, Energies!, Overlaps.Neighbours.Cell, Overlaps.Grid, Orbitals);

    public void Dispose()
    {
        Symmetry?.Dispose();
        Overlaps.Dispose();
        Model?.Dispose();
    }
}

/// <summary>The gauge of an earlier run, or of joint steps.</summary>
/// <param name="Gauge">Unitary to the digits of its file.</param>
/// <param name="Centres">Those that it reported, or null if it had not yet placed its functions.</param>
/// <param name="FromProjections">Whether the order and the symmetry of the functions are the user's.</param>
/// <param name="IsFinal">Whether it is a finished result that is only to be measured again.</param>
internal sealed record EarlierGauge(MatrixField Gauge, IReadOnlyList<Vec3>? Centres, bool FromProjections, bool IsFinal)
{
    /// <summary>How it was reached, if that was in this run.</summary>
    public Course? Course { get; init; }
}
