using WannierGpu.Topology;

namespace WannierGpu.Gauges;

/// <summary>
/// The logarithm method of Cancès, Levitt, Panati and Stoltz: H(τ) = V exp(−τ ln V). At each point the eigenphases are taken within
/// one turn of each other and with the sum that the continuous phase of det V demands. That is continuous exactly when the gap which
/// holds the cut never closes, and so it fails when eigenvalues wind.
/// </summary>
internal sealed class LogarithmContraction : IContraction
{
    /// <summary>
    /// Where an eigenvalue passes through the cut, ln V jumps by a matrix of norm 2π√2. Half that separates a jump from a steep but
    /// continuous change.
    /// </summary>
    private const double Jump = Math.PI * 1.4142135623730951;

    private readonly Obstruction _obstruction;
    private readonly UnitarySpectrum _spectrum;
    private readonly Batch _negatedPhases;

    public LogarithmContraction(Obstruction obstruction)
    {
        _obstruction = obstruction;
        _spectrum = new UnitarySpectrum(obstruction.Executor, obstruction.Values);
        var phases = Enumerable.Range(-obstruction.Size / 2, obstruction.Size).Select(Lift).MaxBy(NarrowestCut)!;
        _negatedPhases = obstruction.Executor.NewRows(obstruction.Values.Layout, [.. phases.Select(phase => -phase)]);
        IsContinuous = LargestChange() < Jump;
    }

    /// <summary>False when eigenvalues wind or cross the cut, so that H is discontinuous.</summary>
    public bool IsContinuous { get; }

    public Matrices Evaluate(Chain chain, GridMap point, GridMap time)
    {
        Matrices power = chain.Scratch(_obstruction.Size, _obstruction.Size), result = chain.Scratch(_obstruction.Size, _obstruction.Size);
        chain.Power(chain.Gathered(_spectrum.Vectors, point), chain.Gathered(_negatedPhases, point), time, power)
            .Multiply(chain.Gathered(_obstruction.Values, point), power, result);
        return result;
    }

    public void Dispose()
    {
        _spectrum.Dispose();
        _negatedPhases.Dispose();
    }

    /// <summary>
    /// The eigenphases whose sum is continuous, and at the first point <paramref name="turns"/> × 2π above the principal ones'.
    /// </summary>
    private double[] Lift(int turns)
    {
        var size = _obstruction.Size;
        var principal = _spectrum.Phases.Chunk(size).ToArray();
        var start = principal[0].Sum() + Math.Tau * turns;
        return [.. principal.SelectMany((phases, point) =>
        {
            // The turns that are missing go to the lowest phases first.
            var missing = (int)Math.Round((start + _obstruction.Lift[point] - phases.Sum()) / Math.Tau);
            var lifted = new double[size];
            foreach (var (rank, n) in Enumerable.Range(0, size).OrderBy(n => phases[n]).Index())
                lifted[n] = phases[n] + Math.Tau * Math.Ceiling((double)(missing - rank) / size);
            return lifted;
        })];
    }

    private double NarrowestCut(double[] phases) => phases.Chunk(_obstruction.Size).Min(point => Math.Tau - (point.Max() - point.Min()));

    /// <summary>The largest norm of the change in ln V from a point to the next.</summary>
    private double LargestChange()
    {
        var (executor, layout, size) = (_obstruction.Executor, _obstruction.Values.Layout, _obstruction.Size);
        using var logarithm = executor.NewBatch(layout, size, size);
        using var norms = executor.NewBatch(layout, 1, size);
        var chain = executor.For(layout);
        Matrices diagonal = chain.Scratch(size, size), scaled = chain.Scratch(size, size);
        chain.Fill(diagonal, 0).Copy(_negatedPhases, diagonal.Diagonal).Multiply(_spectrum.Vectors, diagonal, scaled)
            .Adjoint(_spectrum.Vectors, diagonal).Multiply(scaled, diagonal, logarithm).Run();

        double largest = 0;
        for (var direction = 0; direction < 2; direction++)
        {
            chain = executor.For(layout);
            var next = chain.Gathered(
                logarithm, new GridMap(1, _obstruction.Rows, _obstruction.Columns).Shifted(0, 1 - direction, direction));
            chain.Combine(1, next, -1, logarithm, next).ColumnNorms(next, norms).Run();
            largest = Math.Max(largest, norms.Download().Chunk(size).Max(columns => columns.Sum(norm => norm.Real + norm.Imaginary)));
        }

        return Math.Sqrt(largest);
    }
}
