namespace WannierGpu.Interpolation;

/// <summary>How Wannier functions become a <see cref="LatticeSeries"/>.</summary>
/// <param name="UsesShifts">use_ws_distance.</param>
/// <param name="Tolerance">ws_distance_tol, in Å.</param>
/// <param name="LogarithmicDiagonal">transl_inv: whether the diagonal of A(k) is that of the centres' formula.</param>
/// <param name="Scissors">The energy by which all but some lowest states of H(k) are raised on the grid.</param>
internal sealed record InterpolationRules(
    bool UsesShifts = true, double Tolerance = WignerSeitzCell.DefaultTolerance, bool LogarithmicDiagonal = true,
    (int Valence, double Energy) Scissors = default)
{
    public int Threads { get; init; } = 1;

    public LatticeSeries Fold(WannierFunctions functions, IReadOnlyList<double> energies, bool positions)
    {
        var cell = new WignerSeitzCell(functions.Cell, functions.Grid, Tolerance);
        var operators = new LatticeOperator[positions ? 4 : 1];
        MemoryBudget.Require(16.0 * functions.Grid.Count * functions.Count * functions.Count * (4 * operators.Length + 1), "Interpolation");
        operators[0] = functions.Hamiltonian(energies, Threads, Scissors);
        for (var axis = 0; axis < operators.Length - 1; axis++)
            operators[1 + axis] = functions.Position(axis, Threads, hermitian: true, LogarithmicDiagonal);
        return LatticeSeries.Fold(cell, new MinimalDistanceShifts(cell, functions, UsesShifts), operators);
    }
}
