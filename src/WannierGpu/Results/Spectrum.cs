namespace WannierGpu;

/// <summary>Energies in equal steps, in eV.</summary>
/// <param name="First">The lowest.</param>
/// <param name="Step">From each to the next. It must be positive.</param>
/// <param name="Count">How many there are.</param>
public readonly record struct EnergyGrid(double First, double Step, int Count)
{
    /// <summary>More than any plot or integral needs, and few enough to hold sums for.</summary>
    internal const int MaxCount = 2_000_000;

    /// <summary>Energy <paramref name="index"/>, from 0.</summary>
    public double this[int index] => First + index * Step;

    /// <summary>One energy.</summary>
    public static EnergyGrid At(double energy) => new(energy, 1, 1);

    /// <summary>Both ends, and between them the whole number of steps that is nearest to <paramref name="step"/>.</summary>
    /// <exception cref="InputException">The range runs downwards, or has too many steps.</exception>
    public static EnergyGrid Between(double first, double last, double step)
    {
        var steps = (int)Math.Round(Steps(first, last, step), MidpointRounding.AwayFromZero);
        return steps == 0 ? new(first, step, 1) : new(first, (last - first) / steps, steps + 1);
    }

    /// <summary>Steps of exactly that size, as far as they reach.</summary>
    internal static EnergyGrid Within(double first, double last, double step) => new(first, step, (int)Steps(first, last, step) + 1);

    internal Bins ToBins() => double.IsFinite(First) && Step > 0 && double.IsFinite(Step) && Count is >= 1 and <= MaxCount
        ? new(First, Step, Count)
        : throw new InputException($"{this} needs a finite start, a positive step and 1 to {MaxCount} energies.");

    private static double Steps(double first, double last, double step) =>
        step > 0 && (last - first) / step is >= 0 and < MaxCount - 1 and var steps ? steps : throw new InputException(
            FormattableString.Invariant(
                $"the range from {first} to {last} in steps of {step} must run upwards, in under {MaxCount} steps."));
}

/// <summary>Named functions of an energy.</summary>
public sealed class Spectrum
{
    private readonly string[] _names;
    private readonly double[][] _columns;

    internal Spectrum(EnergyGrid energies, string[] names, double[][] columns) => (Energies, _names, _columns) = (energies, names, columns);

    /// <summary>Where they are given.</summary>
    public EnergyGrid Energies { get; }

    /// <summary>What they are called. Each <see cref="MeshProperty"/> lists its own.</summary>
    public IReadOnlyList<string> Names => _names;

    /// <summary>The values of one of them.</summary>
    public IReadOnlyList<double> this[string name] => Array.IndexOf(_names, name) is >= 0 and var at
        ? _columns[at]
        : throw new KeyNotFoundException($"There is no '{name}' among {string.Join(", ", _names)}.");
}
