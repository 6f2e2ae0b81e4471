namespace WannierGpu.Results;

/// <summary>Interpolated bands.</summary>
/// <param name="Path">Where they were taken.</param>
/// <param name="Energies">For each point of the path, the energies in eV, ascending.</param>
internal sealed record BandStructure(BandPath Path, IReadOnlyList<double[]> Energies)
{
    /// <summary>In the same order, each state's weight on some of the functions, if that was asked for.</summary>
    public IReadOnlyList<double[]>? Weights { get; init; }

    public int Bands => Energies[0].Length;

    public double Lowest => Energies.Min(energies => energies[0]);

    public double Highest => Energies.Max(energies => energies[^1]);
}

/// <summary>The largest |H(R)ₘₙ|, in eV, between centres about <paramref name="Distance"/> Å apart.</summary>
internal sealed record HoppingRange(double Distance, double Magnitude);
