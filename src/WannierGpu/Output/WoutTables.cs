using WannierGpu.Input.Win;

namespace WannierGpu.Output;

/// <summary>The tables of a .wout that keywords ask for.</summary>
internal static class WoutTables
{
    /// <summary>write_hr_diag.</summary>
    public static void OnSite(ColumnWriter text, LatticeOperator hamiltonian)
    {
        var home = new Complex[hamiltonian.Size * hamiltonian.Size];
        hamiltonian.Read(default, home);
        text.Line().Line(" On-site Hamiltonian matrix elements").Line("     n        <0n|H|0n> (eV)").Spaces(3).Line(new string('-', 25));
        for (var n = 0; n < hamiltonian.Size; n++)
            text.Integer(n + 1, 6).Fixed(home[n * (hamiltonian.Size + 1)].Real, 17, 6).Line();
    }

    /// <summary>write_proj: how much of each band in the outer window the functions hold.</summary>
    public static void Projections(ColumnWriter text, Subspace subspace, KPointList points, IReadOnlyList<double> energies)
    {
        text.Line().Spaces(10).Line("Projection of Bands in Outer Window on all Wannier Functions");
        text.Spaces(9).Line(new string('-', 62)).Spaces(20).Line("Kpt  Band      Eigval      |Projection|^2");
        text.Spaces(17).Line(new string('-', 47));
        var bands = subspace.States.Rows;
        for (var at = 0; at < points.Count * bands; at++)
        {
            var (k, n) = (points.GridIndex(at / bands), at % bands);
            if (!subspace.InWindow[k * bands + n])
                continue;
            var share = Enumerable.Range(0, subspace.States.Columns).Sum(column => Math.Pow(subspace.States[k, n, column].Magnitude, 2));
            text.Integer(at / bands + 1, 22).Integer(n + 1, 6).Fixed(energies[k * bands + n], 15, 6).Fixed(share, 16, 8).Line();
        }
    }
}
