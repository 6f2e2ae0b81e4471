namespace WannierGpu.Kernels;

/// <summary>
/// Eigenvalues and eigenvectors of Hermitian matrices: Householder's reduction to a real tridiagonal matrix, implicit QL sweeps on that,
/// and the reflections applied to the eigenvectors that are wanted. A matrix's result does not depend on what the other lanes hold.
/// </summary>
internal static class HermitianEigensolver
{
    /// <summary>The row of the 3×n workspace that holds the diagonal and the subdiagonal, as real and imaginary parts.</summary>
    public const int Band = 0;

    /// <summary>The row that holds the factor τ of each reflection.</summary>
    public const int Factors = 1;

    /// <summary>The row that is a temporary during the reduction, and then holds the rank of each eigenvalue.</summary>
    public const int Spare = 2;

    /// <summary>
    /// Puts all n eigenvalues of A, ascending, in the 1×n row <paramref name="values"/>, and the eigenvectors from number
    /// <paramref name="first"/> on in the columns of <paramref name="vectors"/>, which may have none. Only the lower triangle of A is
    /// read, and A is destroyed.
    /// </summary>
    public static Chain Diagonalise(this Chain chain, Matrices a, Matrices values, Matrices vectors = default, int first = 0)
    {
        var size = a.Rows;
        Chain.RequireShape(a, size, size);
        Chain.RequireShape(values, 1, size);

        // Row j is eigenvector j of the tridiagonal matrix. Being real, it has two elements to a complex number.
        var rotations = vectors.Columns == 0 ? default : chain.Scratch(size, (size + 1) / 2);
        var workspace = chain.Scratch(3, size);
        chain.Add(new TridiagonalisationKernel(a, workspace), a).Add(new QlIterationKernel(workspace, rotations, values), values);
        if (vectors.Columns == 0)
            return chain;

        Chain.RequireShape(vectors, size, Math.Min(vectors.Columns, size - first));
        return chain.Add(new BackTransformationKernel(a, workspace, rotations, vectors, first), vectors);
    }
}
