namespace WannierGpu.Gauges;

/// <summary>
/// A loop or a surface of unitary matrices V, periodic over a grid of <paramref name="Rows"/> × <paramref name="Columns"/> points.
/// </summary>
/// <param name="Executor">Where the matrices are.</param>
/// <param name="Values">V at [row × Columns + column].</param>
/// <param name="Rows">1 for a loop.</param>
/// <param name="Columns">1, as well, for a single matrix.</param>
/// <param name="Lift">arg det V less its value at the first point, continuous over the grid. It exists when det V does not wind.</param>
internal sealed record Obstruction(Executor Executor, Batch Values, int Rows, int Columns, double[] Lift)
{
    public int Size => Values.Rows;

    /// <summary>Sums the changes of a phase from each point to the next down a column (0) and along a row (1).</summary>
    public static double[] Integrate(int rows, int columns, Func<int, int, double> change)
    {
        var lift = new double[rows * columns];
        for (var point = 1; point < lift.Length; point++)
        {
            var (previous, direction) = point % columns == 0 ? (point - columns, 0) : (point - 1, 1);
            lift[point] = lift[previous] + change(previous, direction);
        }

        return lift;
    }
}

/// <summary>A homotopy H(point, τ) of unitary matrices from an obstruction at τ = 0 to the identity at τ = 1.</summary>
internal interface IContraction : IDisposable
{
    /// <summary>Appends the kernels that evaluate H at the point and the τ which the two maps give each matrix of the chain.</summary>
    Matrices Evaluate(Chain chain, GridMap point, GridMap time);
}
