using WannierGpu.Interpolation;
using WannierGpu.Properties;

namespace WannierGpu;

/// <summary>A sum over single states. A line that is narrower than two steps of the energies falls whole on the nearest of them.</summary>
public abstract record StateProperty : MeshProperty
{
    /// <summary>In eV. Where a band changes by less over a step of the mesh, its adaptive width all but vanishes.</summary>
    private const double Flat = 1e-3;

    private protected StateProperty(Int3 mesh, EnergyGrid energies)
        : base(mesh, energies)
    {
    }

    /// <summary>How the levels are broadened.</summary>
    public Smearing Smearing { get; init; } = new();

    /// <summary>2 without spin, and 1 for spinors or one spin of a magnet.</summary>
    public int ElectronsPerState { get; init; } = 2;

    /// <summary>Moves the bands from this one up, counted from 0, by this many eV.</summary>
    public (int Band, double Energy) Shift { get; init; }

    /// <summary>Whether a point with a flat band is replaced by eight around it, as BoltzWann does.</summary>
    internal bool RefinesFlatBands { get; init; }

    internal override Operators Operators => Smearing.Width is null ? Operators.Slopes : Operators.Hamiltonian;

    private protected virtual IReadOnlyList<int>? Projected => null;

    internal override Tally Begin(PointStream stream, UnitCell cell) =>
        Projected?.Any(n => n < 0 || n >= stream.Size) == true || Shift.Band < 0 || !double.IsFinite(Shift.Energy)
            ? throw new InputException($"Functions and bands count from 0 to {stream.Size - 1}, and a shift must be finite.")
            : new StateTally(stream, this, cell);

    private sealed class StateTally : Tally
    {
        private readonly StateProperty _property;
        private readonly RunningSums _sums;
        private readonly Batch _shifts, _chosen, _ones;
        private readonly LineWidth _width;
        private readonly double _slowest;

        public StateTally(PointStream stream, StateProperty property, UnitCell cell)
            : base(stream)
        {
            var (executor, shifts, ones) = (stream.Executor, new double[stream.Size], new double[stream.Size]);
            shifts.AsSpan(Math.Min(property.Shift.Band, stream.Size)).Fill(property.Shift.Energy);
            Array.Fill(ones, 1);
            (_property, _sums, _width) =
                (property, NewSums(property.Energies, property.Columns), property.Smearing.ToWidth(cell, property.Mesh));
            (_shifts, _ones) = (Own(executor.NewRows(Layout.Single, shifts)), Own(executor.NewRows(Layout.Single, ones)));
            _chosen = Own(ListedBands.Marks(executor, stream.Size, property.Projected));
            _slowest = property is { RefinesFlatBands: true, Smearing.Width: null } ? Flat / Smearing.Spacing(cell, property.Mesh) : 0;
        }

        protected override void Add(Piece piece) => Add(piece, _slowest);

        protected override void Refine(List<Vec3> points, CancellationToken cancellation)
        {
            var mesh = _property.Mesh;
            Vec3[] parts = [.. points.SelectMany(point => Offsets(mesh, 2).Select(offset => point + offset))];
            foreach (var piece in Stream.Over(parts, 0.125 / mesh.X / mesh.Y / mesh.Z))
                Add(piece, 0);
        }

        private void Add(Piece piece, double slowest)
        {
            var (moves, projects) = (_property.Operators == Operators.Slopes, _property.Projected is [_, ..]);
            var energies = piece.Diagonalise(states: moves || projects);

            // With a fixed width and one channel, any finite numbers will do for the velocities.
            var velocities = moves ? piece.Diagonals(Operators.Slopes) : energies with { Rows = 3, RowStride = 0 };
            var shares = projects ? piece.Shares(_chosen) : piece.Chain.Repeated(_ones);
            Batch sticks = piece.Keep(Stream.Size, 1 + _property.Columns), flags = piece.Keep(1, 1);
            piece.Chain.StateSticks(energies, velocities, shares, piece.Points, _shifts, sticks, flags, _width, slowest).Run();
            _sums.Broaden(sticks, _property.Smearing.ToPeak(), narrowest: 2 * _property.Energies.Step);
            if (slowest > 0)
                Defer(piece, flags, 0);
        }
    }
}
