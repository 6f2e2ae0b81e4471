namespace WannierGpu;

/// <summary>The states that disentanglement picked out of a larger set of bands.</summary>
public sealed class Subspace
{
    internal Subspace(MatrixField states, bool[] inWindow) => (States, InWindow) = (states, inWindow);

    /// <summary>At each k, bands × functions with orthonormal columns. The rows of bands outside the outer window are zero.</summary>
    public MatrixField States { get; }

    /// <summary>Whether band n is inside the outer window at k, at [k × bands + n].</summary>
    internal bool[] InWindow { get; }
}
