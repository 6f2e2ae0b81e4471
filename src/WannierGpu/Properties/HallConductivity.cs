using WannierGpu.Interpolation;
using WannierGpu.Properties;

namespace WannierGpu;

/// <summary>
/// The anomalous Hall conductivity at zero temperature, in S/cm: <c>x</c>, <c>y</c> and <c>z</c> are σ_yz, σ_zx and σ_xy, and
/// <c>refined</c> is the share of the mesh that was refined.
/// </summary>
public sealed record HallConductivity : MeshProperty
{
    internal const int MostRefinement = 100;

    /// <summary>For these Fermi levels.</summary>
    public HallConductivity(Int3 mesh, EnergyGrid fermiLevels)
        : base(mesh, fermiLevels)
    {
    }

    /// <summary>A point whose curvature exceeds <see cref="Threshold"/> is replaced by this number cubed around it.</summary>
    public int Refinement { get; init; } = 1;

    /// <summary>In Å².</summary>
    public double Threshold { get; init; } = 100;

    internal override string Name => "ahc";

    internal override Operators Operators => Operators.Curls;

    internal override int Columns => 4;

    internal override Tally Begin(PointStream stream, UnitCell cell) => Refinement is >= 1 and <= MostRefinement && Threshold >= 0
        ? new HallTally(stream, this)
        : throw new InputException($"The refinement must be from 1 to {MostRefinement}, and its threshold at least 0.");

    internal override Spectrum Finish(Complex[] sums, UnitCell cell)
    {
        var (count, scale) = (Energies.Count, -Constants.Conductivity / cell.Volume);
        var total = new Complex[2 * count];
        for (var n = 0; n < total.Length; n++)
            total[n] = sums[n] + sums[2 * count + n];
        return new(
            Energies, ["x", "y", "z", "refined"],
            [Column(total, 0, false, scale), Column(total, 0, true, scale), Column(total, 1, false, scale), Column(sums, 3, true, 1)]);
    }

    /// <summary>Each Fermi level refines its own points, so that a scan gives what single runs would.</summary>
    private sealed class HallTally : Tally
    {
        private readonly HallConductivity _property;
        private readonly RunningSums _plain, _refined;
        private readonly double _bound;

        public HallTally(PointStream stream, HallConductivity property)
            : base(stream)
        {
            (_property, _plain, _refined) = (property, NewSums(property.Energies, 2), NewSums(property.Energies, 2));
            _bound = property.Refinement > 1 ? property.Threshold * property.Threshold : double.MaxValue;
        }

        protected override void Add(Piece piece)
        {
            Batch cuts = piece.Curvatures(piece.Diagonalise(states: true)), peaks = piece.Keep(1, 1);
            piece.Chain.PeakCurvature(cuts, _property.Energies.ToBins(), peaks).Run();
            _plain.Scan(cuts, cuts, piece.Points, above: -1, upTo: _bound);
            if (_property.Refinement > 1)
                Defer(piece, peaks, _bound);
        }

        protected override void Refine(List<Vec3> points, CancellationToken cancellation)
        {
            var (mesh, side) = (_property.Mesh, _property.Refinement);
            foreach (var parents in Stream.Over(points))
            {
                var judges = Curvatures(parents);
                foreach (var offset in Offsets(mesh, side))
                {
                    cancellation.ThrowIfCancellationRequested();
                    Vec3[] parts = [.. parents.Listed.Where(parent => parent.Weight > 0).Select(parent => parent.K + offset)];
                    foreach (var piece in Stream.Over(parts, Math.Pow(side, -3) / mesh.X / mesh.Y / mesh.Z))
                        _refined.Scan(Curvatures(piece), judges, piece.Points, above: _bound, upTo: double.MaxValue);
                }
            }
        }

        private static Batch Curvatures(Piece piece)
        {
            var cuts = piece.Curvatures(piece.Diagonalise(states: true));
            piece.Chain.Run();
            return cuts;
        }
    }
}
