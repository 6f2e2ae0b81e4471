namespace WannierGpu.Bloch;

/// <summary>The periodic parts u(n, k) of the Bloch states, on a mesh over the unit cell.</summary>
internal interface IPeriodicStates
{
    /// <summary>The number of mesh points along each lattice vector.</summary>
    Int3 Mesh { get; }

    /// <summary>2 for spinors, otherwise 1.</summary>
    int Components { get; }

    /// <summary>
    /// The k, in reciprocal vectors, for which ψ = e^(ik·r) u at a grid point. It may be any periodic image of that point.
    /// </summary>
    Vec3 WaveVector(int k);

    /// <summary>
    /// Passes each band of a grid point in turn to <paramref name="take"/>: component after component, with the first mesh index fastest.
    /// Several threads may read at once.
    /// </summary>
    void Read(int k, Action<int, ReadOnlySpan<Complex>> take);
}
