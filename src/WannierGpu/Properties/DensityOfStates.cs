namespace WannierGpu;

/// <summary>The density of states, <c>dos</c>, in electrons per eV and cell.</summary>
public sealed record DensityOfStates : StateProperty
{
    /// <summary>At these energies.</summary>
    public DensityOfStates(Int3 mesh, EnergyGrid energies)
        : base(mesh, energies)
    {
    }

    /// <summary>The functions to project on, counted from 0. None means all.</summary>
    public IReadOnlyList<int> Functions { get; init; } = [];

    internal override string Name => "dos";

    internal override int Columns => 1;

    internal override string Key => $"{this} {RefinesFlatBands} {string.Join(' ', Functions)}";

    private protected override IReadOnlyList<int> Projected => Functions;

    internal override Spectrum Finish(Complex[] sums, UnitCell cell) => new(Energies, ["dos"], [Column(sums, 0, false, ElectronsPerState)]);
}
