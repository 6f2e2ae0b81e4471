namespace WannierGpu;

/// <summary>A real vector, in Cartesian or in fractional coordinates as its use says.</summary>
/// <param name="X">The first component.</param>
/// <param name="Y">The second component.</param>
/// <param name="Z">The third component.</param>
public readonly record struct Vec3(double X, double Y, double Z)
{
    internal double Length => Math.Sqrt(Dot(this));

    internal bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    /// <summary>The component along axis 0, 1 or 2.</summary>
    public double this[int axis] => axis switch { 0 => X, 1 => Y, 2 => Z, _ => throw new ArgumentOutOfRangeException(nameof(axis)) };

    /// <summary>The sum.</summary>
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference.</summary>
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The opposite vector.</summary>
    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    /// <summary>The vector scaled.</summary>
    public static Vec3 operator *(double scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"({X + 0.0:0.######}, {Y + 0.0:0.######}, {Z + 0.0:0.######})");

    internal double Dot(Vec3 b) => X * b.X + Y * b.Y + Z * b.Z;

    internal Vec3 Cross(Vec3 b) => new(Y * b.Z - Z * b.Y, Z * b.X - X * b.Z, X * b.Y - Y * b.X);

    internal Int3 Round() => new((int)Math.Round(X), (int)Math.Round(Y), (int)Math.Round(Z));
}
