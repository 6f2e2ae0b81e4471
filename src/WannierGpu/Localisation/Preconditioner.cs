using WannierGpu.Interpolation;

namespace WannierGpu.Localisation;

/// <summary>
/// The inverse of an estimate of the spread's Hessian. Mixing function m with function n in cell R costs twice their squared distance,
/// which on the grid is Σ_b 2w (1 − cos b·(R + rₙ − rₘ)), plus a constant for their own size. That is diagonal in real space, so it is
/// applied between two Fourier transforms. It keeps the number of iterations from growing with the grid.
/// </summary>
internal sealed class Preconditioner : IDisposable
{
    /// <summary>The constant, as a share of the mean spread of a function.</summary>
    private const double OwnSize = 0.25;

    /// <summary>Its least value, as a share of the cell's volume to the power ⅔: point-like orbitals can have no spread at all.</summary>
    private const double SmallestSize = 1e-3;

    private readonly ResidentOverlaps _overlaps;
    private readonly LatticeSpectrum _spectrum;

    /// <summary>For each number of a <see cref="Tangent"/>, its m and n.</summary>
    private readonly Batch _pairs;

    /// <summary>4|w| exp(ib·R) for each cell R and pair ±b.</summary>
    private readonly Batch _waves;

    /// <summary>exp(ib·rₙ).</summary>
    private readonly Batch _phases;

    private double _constant;

    /// <summary>It may overwrite <paramref name="room"/> whenever it is applied.</summary>
    public Preconditioner(ResidentOverlaps overlaps, int size, Batch? room = null)
    {
        var (executor, length) = (overlaps.Executor, Tangent.Length(size));
        (_overlaps, _spectrum) = (overlaps, new LatticeSpectrum(overlaps, size, room));
        var pairs = new Complex[length];
        for (var n = 0; n < size; n++)
        {
            for (var m = 0; m < n; m++)
                pairs[Tangent.Above(m, n)] = new Complex(m, n);
        }

        _pairs = executor.NewBatch(_spectrum.Layout, 1, 1).Upload(pairs);
        (_waves, _phases) = (Waves(overlaps), executor.NewBatch(Layout.Single, overlaps.Neighbours.Count, size));
    }

    public static double LeastSize(UnitCell cell) => SmallestSize * Math.Pow(cell.Volume, 2.0 / 3);

    /// <summary>Sets the centres of the functions, and their total spread.</summary>
    public void Adapt(Vec3[] centres, double spread)
    {
        var neighbours = _overlaps.Neighbours;
        _constant = Math.Max(OwnSize * spread / centres.Length, LeastSize(neighbours.Cell));
        for (var b = 0; b < neighbours.Count; b++)
            _constant += 4 * Math.Abs(neighbours.Weights[b]);
        _phases.Upload(neighbours.Phases(centres));
    }

    /// <summary>Replaces a gradient g by the step P⁻¹g that the estimate gives for it.</summary>
    public void Apply(Matrices gradient)
    {
        // The spread is a mean over k, whose 1/Nₖ cancels that of the inverse transform.
        _spectrum.Back(Filtered(gradient, out var spare, out var filtered), filtered, spare, gradient);
    }

    /// <summary>g·P⁻¹g, which by Parseval's theorem needs no transform back.</summary>
    public double Weigh(Matrices gradient)
    {
        Filtered(gradient, out var spectrum, out var filtered).Run();
        return _overlaps.Executor.InnerProducts(spectrum, filtered)[0];
    }

    public void Dispose()
    {
        _spectrum.Dispose();
        _pairs.Dispose();
        _waves.Dispose();
        _phases.Dispose();
    }

    private Chain Filtered(Matrices gradient, out Matrices spectrum, out Matrices filtered) =>
        _spectrum.Forward(gradient, out spectrum, out filtered).Filter(spectrum, _pairs, _phases, _waves, _constant, filtered);

    private static Batch Waves(ResidentOverlaps overlaps)
    {
        var (executor, neighbours, grid) = (overlaps.Executor, overlaps.Neighbours, overlaps.Grid);
        var waves = executor.NewBatch(Layout.Single, grid.Count, neighbours.Count);
        var chain = executor.For(new Layout(grid.Count, 1, Block: 16));
        var cells = waves.View with { Count = grid.Count, TileStride = waves.View.RowStride, Rows = 1 };
        var turn = chain.Scratch(1, 1);
        chain.Fill(turn, Math.Tau);
        for (var b = 0; b < neighbours.Count; b++)
        {
            var step = grid.Fraction(neighbours.Steps[b]);
            chain.Fill(cells.Column(b), 4 * Math.Abs(neighbours.Weights[b]))
                .RotateColumns(cells.Column(b), turn, grid.Map().WithStrides(step.X, step.Y, step.Z), cells.Column(b));
        }

        chain.Run();
        return waves;
    }
}
