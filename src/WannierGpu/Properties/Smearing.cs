namespace WannierGpu;

/// <summary>The function that stands for a delta function.</summary>
public enum SmearingShape
{
    /// <summary>e^(−x²)/√π, times the polynomial of Methfessel and Paxton if an order is given.</summary>
    Gauss,

    /// <summary>That of Marzari and Vanderbilt.</summary>
    Cold,

    /// <summary>The slope of the Fermi function.</summary>
    FermiDirac,
}

/// <summary>How levels are broadened: by default in proportion to their slope (Yates, Wang, Vanderbilt and Souza, 2007).</summary>
public sealed record Smearing
{
    internal const int MaxOrder = 20;

    /// <summary>The shape of each line.</summary>
    public SmearingShape Shape { get; init; }

    /// <summary>The order of Methfessel and Paxton.</summary>
    public int Order { get; init; }

    /// <summary>
    /// One width for all levels, in eV. Null makes it adaptive: min(<see cref="Factor"/> |∇ₖE| Δk, <see cref="MostWidth"/>).
    /// </summary>
    public double? Width { get; init; }

    /// <summary>Of an adaptive width.</summary>
    public double Factor { get; init; } = Math.Sqrt(2);

    /// <summary>The largest adaptive width, in eV.</summary>
    public double MostWidth { get; init; } = 1;

    /// <summary>Δk, the longest step of a mesh, in Å⁻¹.</summary>
    internal static double Spacing(UnitCell cell, Int3 mesh) =>
        Math.Max(cell.Reciprocal(0).Length / mesh.X, Math.Max(cell.Reciprocal(1).Length / mesh.Y, cell.Reciprocal(2).Length / mesh.Z));

    internal Peak ToPeak() => Shape switch
    {
        SmearingShape.Cold => new(0, Math.Sqrt(0.5), -Math.Sqrt(2)),
        SmearingShape.FermiDirac => new(-1, 0, 0),
        _ => new(Order, 0, 0),
    };

    internal LineWidth ToWidth(UnitCell cell, Int3 mesh) =>
        !(Width is null or >= 0 && Factor > 0 && MostWidth > 0 && double.IsFinite(Factor + (Width ?? 0)) && Order is >= 0 and <= MaxOrder)
            ? throw new InputException($"A smearing needs a width of at least 0, positive factors, and an order from 0 to {MaxOrder}.")
            : Width is { } width ? new(width, 0, width) : new(0, Factor * Spacing(cell, mesh), MostWidth);
}
