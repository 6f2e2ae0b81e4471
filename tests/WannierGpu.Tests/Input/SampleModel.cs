using System.Numerics;
using static System.FormattableString;

namespace WannierGpu.Tests.Input;

/// <summary>The files of a chain with two orbitals, as Wannier90 writes them for a grid of two points.</summary>
internal static class SampleModel
{
    public const string Win = "num_wann = 2\nspinors = true\n" + Sample.Cell + "begin atoms_frac\nC 0.5 0.0 0.0\nend atoms_frac\n";

    public const string Centres = """
             3
         Wannier centres
        X          0.10000000       0.20000000       0.30000000
        X          1.60000000       0.20000000       0.30000000
        Xe         1.50000000       0.00000000       0.00000000

        """;

    private static readonly (int R, int M, int N)[] Elements =
        [.. from r in new[] { -1, 0, 1 } from n in new[] { 1, 2 } from m in new[] { 1, 2 } select (r, m, n)];

    private static string Sizes => "           2\n           3\n    2    1    2\n";

    public static string Hr => " written today\n" + Sizes + string.Concat(
        Elements.Select(e => Invariant($"{e.R,5}    0    0{e.M,5}{e.N,5}{Written(e).Real,12:F6}{Written(e).Imaginary,12:F6}\n")));

    public static string Tb => " written today\n3.0 0.0 0.0\n0.0 3.0 0.0\n0.0 0.0 3.0\n" + Sizes +
        Blocks(e => Reals(Written(e).Real, Written(e).Imaginary)) +
        Blocks(e => e.R == 0 && e.M == e.N ? Reals(1.5 * e.M - 1.4, 0, 0.2, 0, 0.3, 0) : Reals(0.01, 0.02, 0.03, 0.04, 0.05, 0.06));

    /// <summary>Moves half of element (1, 2) at R = 1, and of its partner, two cells further out.</summary>
    public static string Wsvec => "## written today\n" + string.Concat(Elements.Select(e =>
        Invariant($"{e.R,5}    0    0{e.M,5}{e.N,5}\n") +
        (e is (1, 1, 2) or (-1, 2, 1) ? Invariant($"    2\n    0    0    0\n{2 * e.R,5}    0    0\n") : "    1\n    0    0    0\n")));

    /// <summary>⟨m 0|H|n R⟩, with m and n counted from 1.</summary>
    public static Complex Hopping(int r, int m, int n) => r switch
    {
        0 => new Complex(m + n, 0.25 * (m - n)),
        1 => new Complex(0.5 * m, -0.125 * n),
        _ => Complex.Conjugate(Hopping(1, n, m)),
    };

    private static Complex Written((int R, int M, int N) e) => Hopping(e.R, e.M, e.N) * (e.R == 0 ? 1 : 2);

    private static string Reals(params double[] values) => string.Concat(values.Select(x => Invariant($"{x,16:0.00000000E+00}")));

    private static string Blocks(Func<(int R, int M, int N), string> values) => string.Concat(
        Elements.Select(e => (e is (_, 1, 1) ? Invariant($"\n{e.R,5}    0    0\n") : "") + $"{e.M,5}{e.N,5}   {values(e)}\n"));
}
