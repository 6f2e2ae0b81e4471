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

    /// <summary>The first of the further rows in which the threads of a crew have their copies of the band.</summary>
    public const int Copies = 3;

    /// <summary>
    /// About as many threads as a large GPU keeps busy. With this many matrices, crews would only repeat each other's work.
    /// </summary>
    private const int EnoughThreads = 1 << 15;

    /// <summary>A smaller crew does not repay its barriers.</summary>
    private const int SmallestCrew = 8;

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
        var crew = Math.Min(2 << int.Log2(size - 1), 1 << int.Log2(Math.Min(EnoughThreads / chain.Layout.Count, ThreadGrid.GroupSize)));
        crew = chain.Executor.HasCrews && crew >= SmallestCrew ? crew : 1;
        var sweeping = vectors.Columns == 0 ? 1 : crew;
        var workspace = chain.Scratch(Copies + (sweeping > 1 ? sweeping : 0), size);
        chain.AddShared(new TridiagonalisationKernel(a, workspace), crew, a)
            .AddShared(new QlIterationKernel(workspace, rotations, values), sweeping, values);
        if (vectors.Columns == 0)
            return chain;

        Chain.RequireShape(vectors, size, Math.Min(vectors.Columns, size - first));
        return chain.Add(new BackTransformationKernel(a, workspace, rotations, vectors, first), vectors);
    }
}
