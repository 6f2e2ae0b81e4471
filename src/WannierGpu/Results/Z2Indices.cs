namespace WannierGpu;

/// <summary>The Z2 indices of Kramers pairs of bands.</summary>
public sealed class Z2Indices
{
    internal Z2Indices(int[] values) => Values = values;

    /// <summary>[ν] in two dimensions, and [ν₀, ν₁, ν₂, ν₃] in three, where νᵢ belongs to the plane kᵢ = ½.</summary>
    public IReadOnlyList<int> Values { get; }

    /// <summary>ν, or (ν₀;ν₁ν₂ν₃).</summary>
    public override string ToString() => Values is [var strong, var a, var b, var c] ? $"({strong};{a}{b}{c})" : $"{Values[0]}";
}
