using WannierGpu.Gauges;
using WannierGpu.Topology;

namespace WannierGpu;

/// <summary>The contraction of a loop or a surface in U(N) to the identity, by column interpolation.</summary>
public sealed class UnitaryHomotopy
{
    /// <summary>How far V†V may be from 1, which allows for matrices read from a file.</summary>
    private const double Unitary = 1e-6;

    private UnitaryHomotopy(int[] windings, MatrixField[]? stages) => (Windings, Stages) = (windings, stages);

    /// <summary>The winding numbers of det V from row to row and from column to column.</summary>
    public IReadOnlyList<int> Windings { get; }

    /// <summary>
    /// The homotopy at equally spaced times, from V to the identity. It exists, and is not null, when both windings are zero.
    /// </summary>
    public IReadOnlyList<MatrixField>? Stages { get; }

    /// <summary>Contracts V, given on a periodic grid with <paramref name="rows"/> rows, row after row. A loop has one row.</summary>
    /// <exception cref="InputException">
    /// V is not unitary, or is sampled too coarsely for its windings to be the same on every line.
    /// </exception>
    public static UnitaryHomotopy Contract(MatrixField values, int rows, int steps, Device device)
    {
        if (rows < 1 || steps < 1 || values.Count % rows != 0 || values.Rows != values.Columns)
            throw new InputException(
                $"The {values.Count} matrices must be square and fill {rows} rows, and there must be at least one step.");

        return device.Run(new Footprint(values.Count, 0, values.Rows, values.Rows, 0), place =>
        {
            var executor = place.Executor;
            var layout = executor.LayoutFor(values.Count, values.Rows);
            Batch v = executor.NewBatch(layout, values.Rows, values.Rows).Upload(values.Values), work = executor.NewBatchLike(v);
            executor.For(layout).MultiplyAdjoint(v, v, work).Run();
            if (executor.ElementBounds(work, 1) is { Largest: > Unitary } defect)
                throw new InputException($"Matrix {defect.Index} is not unitary.");

            var (phases, grid) = (executor.DeterminantPhases(v), new KGrid(new Int3(rows, values.Count / rows, 1)));
            double Change(int point, int direction) => BerryFlux.Wrap(phases[grid.Neighbour(point, Int3.Unit(direction))] - phases[point]);
            int[] windings = [Winding(grid, 0, Change), Winding(grid, 1, Change)];
            if (windings is not [0, 0])
                return new UnitaryHomotopy(windings, null);

            var obstruction = new Obstruction(executor, v, rows, grid.Size.Y, Obstruction.Integrate(rows, grid.Size.Y, Change));
            using var contraction = new ColumnContraction(obstruction, new Random(0));
            return new UnitaryHomotopy(windings, [.. Enumerable.Range(0, steps + 1).Select(step =>
            {
                var chain = executor.For(layout);
                chain.Copy(contraction.Evaluate(chain, grid.Map(), GridMap.Constant(0) with { Offset = (double)step / steps }), work).Run();
                return work.ToField();
            })]);
        });
    }

    private static int Winding(KGrid grid, int direction, Func<int, int, double> change)
    {
        var lines = Enumerable.Range(0, grid.Count).GroupBy(point => grid.Coordinates(point)[1 - direction]);
        var windings = lines.Select(line => (int)Math.Round(line.Sum(point => change(point, direction)) / Math.Tau)).Distinct().ToArray();
        return windings is [var winding]
            ? winding
            : throw new InputException("det V winds differently on parallel lines. Sample V more finely.");
    }
}
