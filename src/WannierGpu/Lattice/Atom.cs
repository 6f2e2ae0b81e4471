namespace WannierGpu;

/// <summary>An atom of the crystal.</summary>
/// <param name="Label">Its name, usually the chemical symbol.</param>
/// <param name="Position">Its Cartesian position, in Å.</param>
public sealed record Atom(string Label, Vec3 Position);
