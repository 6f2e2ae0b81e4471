using WannierGpu.Interpolation;
using WannierGpu.Properties;

namespace WannierGpu;

/// <summary>
/// The interband conductivity of Kubo and Greenwood at zero temperature, in S/cm for one electron in a state. <c>re_s_xx</c>,
/// <c>im_s_xx</c> and so on for yy, zz, xy, xz and yz are its symmetric part; <c>re_a_yz</c>, <c>im_a_yz</c> and so on for zx and xy its
/// antisymmetric part; and <c>jdos</c> is the joint density of states, per eV and cell.
/// </summary>
public sealed record OpticalConductivity : MeshProperty
{
    /// <summary>The components in the order of the <see cref="TransitionsKernel"/>.</summary>
    private static readonly string[] Symmetric = ["xx", "yy", "zz", "yz", "xz", "xy"], Antisymmetric = ["yz", "zx", "xy"];

    /// <summary>At these ħω.</summary>
    public OpticalConductivity(Int3 mesh, EnergyGrid photonEnergies, double fermiEnergy)
        : base(mesh, photonEnergies) => FermiEnergy = fermiEnergy;

    /// <summary>In eV.</summary>
    public double FermiEnergy { get; init; }

    /// <summary>States above this, in eV, are left out.</summary>
    public double HighestEnergy { get; init; } = double.MaxValue;

    /// <summary>How the transitions are broadened. A fixed width must be above zero.</summary>
    public Smearing Smearing { get; init; } = new();

    internal override string Name => "kubo";

    internal override Operators Operators => Operators.Positions;

    internal override int Columns => Sticks.TransitionChannels + Symmetric.Length;

    internal override Tally Begin(PointStream stream, UnitCell cell) => Smearing.Width != 0 && double.IsFinite(FermiEnergy)
        ? new OpticalTally(stream, this, Smearing.ToWidth(cell, Mesh))
        : throw new InputException("An optical conductivity needs a finite Fermi energy, and a smearing width above zero.");

    internal override Spectrum Finish(Complex[] sums, UnitCell cell)
    {
        const int Reactive = Sticks.TransitionChannels;
        var scale = Constants.Conductivity / cell.Volume;
        List<string> names = ["jdos"];
        List<double[]> columns = [[.. Column(sums, Reactive - 1, false, 1).Zip(Column(sums, Reactive - 1, true, 1), (a, b) => a + b)]];
        foreach (var (c, name) in Symmetric.Index())
        {
            names.AddRange($"re_s_{name}", $"im_s_{name}");
            columns.AddRange(Column(sums, c, false, Math.PI * scale), Column(sums, Reactive + c, false, -scale));
        }

        foreach (var (c, name) in Antisymmetric.Index())
        {
            names.AddRange($"re_a_{name}", $"im_a_{name}");
            columns.AddRange(Column(sums, Reactive + 3 + c, true, scale), Column(sums, 3 + c, true, Math.PI * scale));
        }

        return new(Energies, [.. names], [.. columns]);
    }

    private sealed class OpticalTally : Tally
    {
        private readonly OpticalConductivity _property;
        private readonly RunningSums _absorptive, _reactive;
        private readonly LineWidth _width;

        public OpticalTally(PointStream stream, OpticalConductivity property, LineWidth width)
            : base(stream)
        {
            (_property, _width) = (property, width);
            (_absorptive, _reactive) =
                (NewSums(property.Energies, Sticks.TransitionChannels), NewSums(property.Energies, Symmetric.Length));
        }

        protected override void Add(Piece piece)
        {
            Matrices energies = piece.Diagonalise(states: true), slopes = piece.Rotated(Operators.Slopes);
            var sticks = piece.Keep(Stream.Size * (Stream.Size + 1) / 2, 1 + Sticks.TransitionChannels);
            piece.Chain.Transitions(
                energies, piece.DiagonalsOf(slopes), slopes, piece.Rotated(Operators.Positions), piece.Points, sticks, _width,
                _property.FermiEnergy, _property.HighestEnergy).Run();
            _absorptive.Broaden(sticks, _property.Smearing.ToPeak() with { Mirrors = 1 });
            _reactive.Broaden(sticks, new Dispersion(Reach: 1e100));
        }
    }
}
