namespace WannierGpu.Subspaces;

/// <summary>The basis in which a subspace is handed on: the Hamiltonian's eigenstates within it, as readers of a .chk expect.</summary>
internal static class EnergyBasis
{
    /// <summary>That basis for the span of some orthonormal columns.</summary>
    public static Batch Of(ResidentOverlaps bands, Batch columns, IReadOnlyList<double> energies)
    {
        using var rows = bands.Executor.NewRows(bands.Layout, [.. energies]);
        var (chain, size, basis) = (bands.Chain(), columns.Columns, bands.Executor.NewBatchLike(columns));
        Matrices within = chain.Scratch(size, size), vectors = chain.Scratch(size, size);
        chain.MultiplyElements(columns, rows.View.Transposed, basis).MultiplyAdjoint(columns, basis, within)
            .Diagonalise(within, chain.Scratch(1, size), vectors).Multiply(columns, vectors, basis).Run();
        return basis;
    }

    /// <summary>Brings a basis to the host, with the <see cref="WindowMarks"/> of its bands.</summary>
    public static Subspace Download(Batch basis, double[] marks)
    {
        var (states, inWindow) = (basis.ToField(), new bool[marks.Length]);
        for (var n = 0; n < inWindow.Length; n++)
        {
            // The eigensolver leaves rounding error in the rows of the states that are not used.
            inWindow[n] = marks[n] != WindowMarks.Outside;
            for (var column = 0; marks[n] < 0 && column < states.Columns; column++)
                states[n / basis.Rows, n % basis.Rows, column] = 0;
        }

        return new Subspace(states, inWindow);
    }
}
