namespace WannierGpu.Subspaces;

/// <summary>An iteration towards the subspace with the least Ω_I.</summary>
internal interface ISubspaceIteration : IDisposable
{
    /// <summary>An orthonormal basis of the current subspace: bands × functions at each k.</summary>
    Batch States { get; }

    /// <summary>Returns Ω_I of the current subspace, and prepares the next, which <see cref="Advance"/> takes up.</summary>
    double Evaluate();

    void Advance();
}
