namespace WannierGpu.Lattice;

/// <summary>What steers Wannier90's choice of neighbours. Null leaves its default.</summary>
/// <param name="Tolerance">kmesh_tol: how far lengths in one shell may differ, in Å⁻¹, and how far Σ w b bᵀ may be from 1.</param>
/// <param name="SearchShells">search_shells: how many shells to try.</param>
/// <param name="ShellList">shell_list: the shells to use, counted from 1, in place of a search.</param>
internal readonly record struct ShellRules(double? Tolerance = null, int? SearchShells = null, int[]? ShellList = null)
{
    /// <summary>higher_order_n, or null for 1.</summary>
    public int? Order { get; init; }

    public const double DefaultTolerance = 1e-6;

    public const int DefaultSearchShells = 36;
}
