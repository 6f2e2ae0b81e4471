namespace WannierGpu.Settings;

/// <summary>Which hoppings a truncated Hamiltonian keeps.</summary>
/// <param name="Smallest">In eV.</param>
/// <param name="Farthest">In Å, between the centres.</param>
/// <param name="Dimensions">Those in which the system extends. Hoppings to cells in the other directions are dropped.</param>
/// <param name="Measured">Those in which distances are measured.</param>
/// <param name="Axis">The Cartesian axis along which a wire extends, or across which a sheet is confined.</param>
internal sealed record Truncation(double Smallest, double Farthest, int Dimensions, int Measured, int Axis)
{
    /// <summary>In Å: a lattice vector with no more than this in a direction has no part in it.</summary>
    private const double Across = 1e-6;

    public bool Keeps(Vec3 cell, Vec3 hop, double size) =>
        size >= Smallest && (cell - Within(cell, Dimensions)).Length < Across && Within(hop, Measured).Length <= Farthest;

    private Vec3 Within(Vec3 vector, int dimensions) => (vector[Axis] * Int3.Unit(Axis).ToVec3()) is var along && dimensions == 1
        ? along
        : dimensions == 2 ? vector - along : vector;
}
