using WannierGpu.Pipeline.Sources;
using WannierGpu.Subspaces;
using WannierGpu.Topology;

namespace WannierGpu.Pipeline;

/// <summary>What is to be localised, and whether it can be.</summary>
/// <param name="Space">It belongs to whoever made it.</param>
/// <param name="Topology">That of the bands, or of the part of them that stands in the way.</param>
/// <param name="Refusal">Why there will be no functions, if there will be none.</param>
internal sealed record Plan(Space Space, Invariants Topology, string? Refusal)
{
    /// <summary>The band that partial functions leave out.</summary>
    public LeftBand? Left { get; init; }
}

/// <summary>Functions for parts of a space. Each way gives a new space, with a finished gauge in it.</summary>
internal static class PartsStage
{
    /// <summary>In eV. States nearer than this are of one level, to the digits of a DFT code.</summary>
    private const double Degenerate = 1e-3;

    /// <summary>The plan for the parts that are asked for, or else the one that is given.</summary>
    public static Plan Of(Plan whole, Run run) => (run.Options, whole) switch
    {
        (_, { Space.States.Earlier.IsFinal: true }) when whole.Refusal is null => whole,
        ({ Split: { } lower }, { Refusal: null }) => Split(whole, lower, run),
        ({ AllowsPartial: true }, { Refusal: not null, Topology.Chern: not null, Space: { Subspace: null, Overlaps.Size: > 1 } }) =>
            AllButOne(whole, run),
        _ => whole,
    };

    /// <summary>
    /// The lowest states and the others, each with functions of its own, so that the Hamiltonian has two blocks: the manifold remixing of
    /// Qiao, Pizzi and Marzari (2023).
    /// </summary>
    private static Plan Split(Plan whole, int lower, Run run)
    {
        var (space, size, grid) = (whole.Space, whole.Space.Overlaps.Size, whole.Space.Overlaps.Grid);
        if (lower >= size)
            throw new InputException($"--split {lower} needs more than {lower} functions, but {size} were chosen.");

        var (order, gap) = Ascending(space, lower);
        if (gap.Energy < Degenerate)
        {
            var doubt = FormattableString.Invariant($"they are {gap.Energy:0.0e0} eV apart at k = {gap.Point}");
            return Refused(whole, new Invariants(null, doubt, null, []), $"No gap lies between bands {lower} and {lower + 1}: {doubt}.");
        }

        var (gauge, centres, courses) = (new MatrixField(grid.Count, size, size), new List<Vec3>(), new List<Course>());
        foreach (var (first, count) in ((int, int)[])[(0, lower), (lower, size - lower)])
        {
            var picked = new MatrixField(grid.Count, size, count);
            for (var n = 0; n < grid.Count * count; n++)
                picked[n / count, order[n / count * size + first + n % count], n % count] = 1;
            using var columns = space.Overlaps.Upload(picked);
            var bare = space.States with { Projections = null, Earlier = null, Spectrum = null, Subspace = null, Energies = null };
            using var part = new Space(bare, space.Overlaps.Rotated(columns));
            var topology = TopologyStage.Measure(part, run with { Remarks = new() });
            var none = new GivenStart(null);
            if (TopologyStage.Refusal(topology, part, none, run) is { } refusal)
                return Refused(whole, topology, $"Bands {first + 1} to {first + count} cannot be split off. {refusal}");

            using var search = run.Monitor.WithoutSaving(() => Attempts.Starts(part, topology, none, run));
            var (spread, course) = search.Finish();
            var own = search.Gauge.ToField();
            for (var n = 0; n < grid.Count * count * count; n++)
            {
                var (k, i, j) = (n / count / count, n / count % count, n % count);
                gauge[k, order[k * size + first + i], first + j] = own[k, i, j];
            }

            centres.AddRange(spread.Centres);
            courses.Add(course);
        }

        var finished = new EarlierGauge(gauge, centres, FromProjections: false, IsFinal: true) { Course = courses[0].Beside(courses[1]) };
        return whole with { Space = space.With(finished) };
    }

    /// <summary>
    /// For bands with a Chern number, all but one function. The contraction stops before the last column, which so takes all of the
    /// winding, and only the others are localised.
    /// </summary>
    private static Plan AllButOne(Plan whole, Run run)
    {
        var (space, bands) = (whole.Space, whole.Space.Overlaps);
        var options = run.Options with { Objective = run.Options.Objective with { Functions = bands.Size - 1 } };
        using var search = run.Monitor.WithoutSaving(() => Attempts.Partial(space, whole.Topology, run with { Options = options }));
        search.Remark();
        using Batch frames = Columns(0, bands.Size - 1), last = Columns(bands.Size - 1, 1);
        using var basis = space.States.Energies is { } energies ? EnergyBasis.Of(bands, frames, energies) : bands.Copy(frames);
        var gauge = new EarlierGauge(SubspaceStage.Within(bands, basis, frames), null, FromProjections: false, IsFinal: true);
        var within = new Space(space.States, bands.Rotated(basis))
        {
            Subspace = EnergyBasis.Download(basis, new double[bands.Grid.Count * bands.Size]),
            Earlier = gauge with { Course = search.Course },
        };

        using var alone = bands.Rotated(last);
        using var links = new Links(alone);
        run.Remarks.Warnings.Add($"The Chern numbers are {whole.Topology.Chern}, so only {bands.Size - 1} of the {bands.Size} functions " +
            "exist. They leave out one band's worth of states, and their Hamiltonian does not give the bands.");
        return new Plan(within, whole.Topology, null) { Left = new BerryFlux(links).OfPlane(whole.Topology.Chern!.Value) };

        Batch Columns(int first, int count) =>
            bands.Executor.Gather(search.Gauge.View.Block(0, first, bands.Size, count), bands.Grid.Map(), bands.Layout);
    }

    private static Plan Refused(Plan whole, Invariants topology, string reason) => whole with { Topology = topology, Refusal = reason };

    /// <summary>The states of the space in the order of their energies, at [k × size + n], and the smallest gap above the lowest.</summary>
    private static (int[] Order, BandGap Gap) Ascending(Space space, int lower)
    {
        var (size, grid, all) = (space.Overlaps.Size, space.Overlaps.Grid, space.States.Energies!);
        var (order, energies, gap) = (new int[grid.Count * size], new double[size], new BandGap(double.PositiveInfinity, default, 0));
        for (var k = 0; k < grid.Count; k++)
        {
            // A subspace is kept in the basis of its own eigenstates.
            for (var n = 0; n < size; n++)
            {
                (order[k * size + n], energies[n]) = (n, space.Subspace is null ? all[k * size + n] : 0);
                for (var m = 0; m < space.Subspace?.States.Rows; m++)
                    energies[n] += Math.Pow(space.Subspace.States[k, m, n].Magnitude, 2) * all[k * space.Subspace.States.Rows + m];
            }

            energies.AsSpan().Sort(order.AsSpan(k * size, size));
            if (energies[lower] - energies[lower - 1] < gap.Energy)
                gap = new BandGap(energies[lower] - energies[lower - 1], grid[k], lower - 1);
        }

        return (order, gap);
    }
}
