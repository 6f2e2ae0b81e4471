using WannierGpu.Interpolation;
using WannierGpu.Properties;

namespace WannierGpu;

/// <summary>
/// A Hamiltonian and a position operator between localised functions, which give bands and properties at any k-points. The work runs on a
/// <see cref="Device"/>, in memory that does not grow with a mesh.
/// </summary>
public sealed class Interpolator
{
    private readonly Func<bool, LatticeSeries> _build;
    private LatticeSeries? _series;

    /// <summary>For a model, whose position operator is diagonal.</summary>
    public Interpolator(TightBindingModel model)
        : this(model.Cell, model.Orbitals, _ => new LatticeSeries(model.Vectors, [model.Matrices]).WithCentres(model.Positions))
    {
    }

    /// <summary>For the functions of a calculation, with the minimal-distance shifts.</summary>
    /// <exception cref="InputException">It has no functions, or had no energies.</exception>
    public Interpolator(WannierResult result)
        : this(
            result.Functions ?? throw new InputException($"There are no functions to interpolate. {result.Explanation}"),
            result.Energies ?? throw new InputException("Interpolation needs the band energies, and the calculation had none."), new())
    {
    }

    internal Interpolator(WannierFunctions functions, IReadOnlyList<double> energies, InterpolationRules rules)
        : this(functions.Cell, functions.Count, positions => rules.Fold(functions, energies, positions))
    {
    }

    /// <summary><paramref name="build"/> is told whether the position operator is needed, which costs more than H.</summary>
    internal Interpolator(UnitCell cell, int count, Func<bool, LatticeSeries> build) => (Cell, Count, _build) = (cell, count, build);

    /// <summary>The lattice.</summary>
    public UnitCell Cell { get; }

    /// <summary>The number of functions, and so of bands.</summary>
    public int Count { get; }

    /// <summary>The states at listed points.</summary>
    /// <param name="points">In reciprocal vectors.</param>
    /// <param name="device">Where to work.</param>
    /// <param name="velocities">Whether ∇ₖE is wanted too.</param>
    /// <param name="fermiEnergy">If it is given, in eV, the Berry curvature of the states below it is found too.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">A number is not finite.</exception>
    public BandValues At(
        IReadOnlyList<Vec3> points, Device device, bool velocities = false, double? fermiEnergy = null,
        CancellationToken cancellation = default) => At(points, new BandRequest(velocities, fermiEnergy), device, cancellation);

    /// <summary>A sum over a mesh.</summary>
    /// <exception cref="InputException">A setting of the property cannot be used.</exception>
    public Spectrum Compute(
        MeshProperty property, Device device, IProgress<WannierProgress>? progress = null, CancellationToken cancellation = default) =>
        new MeshSweep(progress, cancellation).Run(this, property, device);

    internal BandValues At(IReadOnlyList<Vec3> points, BandRequest request, Device device, CancellationToken cancellation)
    {
        // Whole turns are exact in a double only so far.
        for (var n = 0; n < points.Count; n++)
        {
            if (!(points[n].Length < 1e9) || !double.IsFinite(request.FermiEnergy ?? 0))
                throw new InputException(
                    $"The k-points and the Fermi energy must be finite, but there is {points[n]} and {request.FermiEnergy}.");
        }

        var series = Series(request.Operators);
        return device.Run(PointStream.Footprint(series, request.Operators, points.Count), place =>
        {
            using var stream = new PointStream(place.Executor, series, request.Operators, Cell);
            return ListedBands.Of(stream, points, request, cancellation);
        });
    }

    /// <summary>The energies on a mesh, at [point × functions + n] in the order of a <see cref="KGrid"/>.</summary>
    internal double[] On(KGrid mesh, Device device, CancellationToken cancellation)
    {
        var (series, energies) = (Series(Operators.Hamiltonian), new BandValues(mesh.Count, Count, false, false, false).Values);
        return device.Run(PointStream.Footprint(series, Operators.Hamiltonian, mesh.Count), place =>
        {
            using var stream = new PointStream(place.Executor, series, Operators.Hamiltonian, Cell, mesh.Size);
            foreach (var piece in stream.OverLines(0, PointStream.Lines(mesh.Size)))
            {
                cancellation.ThrowIfCancellationRequested();
                var kept = piece.Kept(piece.Diagonalise(states: false));
                piece.Chain.Run();
                var values = kept.Download();
                foreach (var (p, (k, weight)) in piece.Listed.Index())
                {
                    var at = mesh.Index(new Vec3(k.X * mesh.Size.X, k.Y * mesh.Size.Y, k.Z * mesh.Size.Z).Round()) * Count;
                    for (var n = 0; n < Count && weight > 0; n++)
                        energies[at + n] = values[p * Count + n].Real;
                }
            }

            return energies;
        });
    }

    internal LatticeSeries Series(Operators needed) =>
        _series is { } series && (needed < Operators.Positions || series.Operators.Length > 1)
        ? series
        : _series = _build(needed >= Operators.Positions);
}
