using WannierGpu.Topology;

namespace WannierGpu.Gauges;

/// <summary>
/// The column interpolation of Gontier, Levitt and Siraj-Dine: H(τ) = V R₁(τ) … R_{N−1}(τ) D(τ) E^(−τ). Each Rₙ carries column n along
/// a great circle to a fixed pole, and the later columns with it. D unwinds the phase that is left in the last column, and E is the
/// constant matrix that results. The eigenvalues of V play no part, so they may wind.
/// </summary>
/// <remarks>
/// If det V winds too, there is no D. H(τ) = E^(−τ) V R₁(τ) … R_{N−1}(τ) then ends at the identity but for the phase of the last column.
/// </remarks>
internal sealed class ColumnContraction : IContraction
{
    private readonly Obstruction _obstruction;

    /// <summary>Row n holds, from column n on, the coefficients c of pole n in the columns that are not yet fixed.</summary>
    private readonly Batch _coefficients;

    private readonly Batch _lastPhase;
    private readonly Batch _endVectors;
    private readonly Batch _endPhases;
    private readonly bool _stopsShort;

    public ColumnContraction(Obstruction obstruction, Random random, bool stopsShort = false)
    {
        var (executor, layout, size) = (obstruction.Executor, obstruction.Values.Layout, obstruction.Size);
        (_obstruction, _stopsShort) = (obstruction, stopsShort);
        _coefficients = executor.NewBatch(layout, size, size);
        using var end = executor.NewBatch(layout, size, size);
        executor.For(layout).Copy(obstruction.Values, end).Fill(_coefficients, 1).Run();
        for (var n = 0; n < Turns; n++)
        {
            var (rest, c) = (Unfixed(end, n), Coefficients(_coefficients, n));
            using var pole = executor.NewTable(size, 1, Pole.Choose(executor, layout, rest, random));
            var chain = executor.For(layout);
            chain.MultiplyAdjoint(rest, chain.Repeated(pole), c.Transposed).Turn(rest, c, GridMap.Constant(1)).Run();
        }

        _lastPhase = executor.NewRows(layout, LastPhases(executor.Download(_coefficients.View.Diagonal)));
        (_endVectors, _endPhases) = InverseLogarithm(executor, end);
    }

    /// <summary>A single matrix has nothing to contract, and only needs its logarithm.</summary>
    private int Turns => _obstruction.Values.Count == 1 ? 0 : _obstruction.Size - 1;

    public Matrices Evaluate(Chain chain, GridMap point, GridMap time)
    {
        var size = _obstruction.Size;
        Matrices h = chain.Gathered(_obstruction.Values, point), coefficients = chain.Gathered(_coefficients, point);
        for (var n = 0; n < Turns; n++)
            chain.Turn(Unfixed(h, n), Coefficients(coefficients, n), time);

        Matrices last = h.Column(size - 1), power = chain.Scratch(size, size), result = chain.Scratch(size, size);
        chain.Power(chain.Repeated(_endVectors), chain.Repeated(_endPhases), time, power);
        if (_stopsShort)
            chain.Multiply(power, h, result);
        else
            chain.RotateColumns(last, chain.Gathered(_lastPhase, point), time, last).Multiply(h, power, result);
        return result;
    }

    public void Dispose()
    {
        _coefficients.Dispose();
        _lastPhase.Dispose();
        _endVectors.Dispose();
        _endPhases.Dispose();
    }

    private static Matrices Unfixed(Matrices v, int n) => v.Block(0, n, v.Rows, v.Columns - n);

    private static Matrices Coefficients(Matrices all, int n) => all.Block(n, n, 1, all.Columns - n);

    /// <summary>The eigenvectors of E, the first matrix of <paramref name="end"/>, and minus its eigenphases.</summary>
    private static (Batch Vectors, Batch Phases) InverseLogarithm(Executor executor, Batch end)
    {
        // One matrix gives a GPU nothing to do in parallel.
        using var first = executor.Gather(end, GridMap.Constant(0), Layout.Single);
        using var host = new CpuExecutor(1, CpuExecutor.QuickestToStart);
        using var spectrum = new UnitarySpectrum(host, host.NewTable(end.Rows, end.Columns, first.Download()));
        UnitarySpectrum.CutAtWidestGap(spectrum.Phases);
        foreach (ref var phase in spectrum.Phases.AsSpan())
            phase = -phase;
        return (executor.NewTable(end.Rows, end.Columns, spectrum.Vectors.Download()), executor.NewRows(Layout.Single, spectrum.Phases));
    }

    /// <summary>
    /// Minus the phase of the last column, once the others are fixed. It is that of det V R₁ … R_{N−1}, and arg det Rₙ = 2 arg(1 + cₙ)
    /// never meets its branch cut. So the phase is continuous without being unwrapped, however fast it turns.
    /// </summary>
    private double[] LastPhases(Complex[] heads)
    {
        var phases = (double[])_obstruction.Lift.Clone();
        for (var n = 0; n < heads.Length; n++)
            phases[n / _obstruction.Size] += 2 * (1 + heads[n]).Phase;

        var first = phases[0];
        foreach (ref var phase in phases.AsSpan())
            phase = first - phase;
        return phases;
    }
}
