namespace WannierGpu.Devices;

/// <summary>What a calculation will need, worked out before anything is allocated.</summary>
/// <param name="Points">The k-points.</param>
/// <param name="Pairs">The pairs ±b.</param>
/// <param name="Bands">The bands in the overlaps.</param>
/// <param name="Functions">The Wannier functions.</param>
/// <param name="HostCopies">How many sets of overlaps between the bands the host holds meanwhile.</param>
/// <param name="Slabs">The bytes that building the overlaps of a model takes, beside the overlaps; or those of a stream.</param>
internal sealed record Footprint(int Points, int Pairs, int Bands, int Functions, int HostCopies, double Slabs = 0)
{
    /// <summary>The runtime, the program and its small arrays.</summary>
    private const double Process = 100e6;

    /// <summary>The intermediates of the longest chain, in matrices. A GPU holds them for every k-point.</summary>
    private const int ScratchMatrices = 16;

    /// <summary>The most that the vectors of L-BFGS may take. It does not depend on the machine, so that results do not either.</summary>
    private const double MostHistory = 6e8;

    /// <summary>About as many as the thresholds for wide lanes and for a GPU assume.</summary>
    private const int IterationsInARun = 20;

    private double StreamFlops { get; init; }

    /// <summary>The arithmetic of one iteration: two products for each pair, and about six for the update.</summary>
    public double Flops => StreamFlops / IterationsInARun + 8.0 * Points * Bands * Bands * Functions * (2 * Pairs + 6);

    /// <summary>The overlaps, energies and k-points that the host holds throughout.</summary>
    public double InputBytes => Points * (16.0 * HostCopies * Pairs * Bands * Bands + 8.0 * Bands + 100);

    /// <summary>For each k-point: the overlaps, those in the current gauge unless there are four functions, and two gauges.</summary>
    private int HeldMatrices => (Functions == RotationOfFourKernel.Size ? 1 : 2) * Pairs + 2;

    /// <summary>A stream of k-points, which takes little memory however long it is.</summary>
    public static Footprint OfStream(int functions, double flops, double bytes) =>
        new(1, 0, functions, functions, HostCopies: 0, Slabs: bytes) { StreamFlops = flops };

    /// <summary>
    /// The steps that L-BFGS keeps. Many functions have soft modes, which a long memory learns, and beside an evaluation it is cheap.
    /// The steps of a subspace, which has more rows than functions, are several times as long.
    /// </summary>
    public static int HistoryDepth(int points, int rows, int functions) => rows > functions
        ? (int)Math.Clamp(MostHistory / (32.0 * points * (Tangent.Length(functions) + rows * functions)), 3, 6)
        : (int)Math.Max(2, Math.Min(Math.Clamp(2 * functions, 6, 40), MostHistory / (32.0 * points * Tangent.Length(functions))));

    public double DeviceBytes(Executor executor)
    {
        var layout = executor.LayoutFor(Points, Bands);
        double Field(int rows, int columns) => (double)layout.Tiles * Matrices.Dense(layout, rows, columns).TileStride;
        var (square, tangent) = (Field(Functions, Functions), Field(Tangent.Length(Functions), 1));
        var lanes = executor.LayoutFor(Tangent.Length(Functions), 1);
        var (terms, spectrum) = (Field(Pairs, Functions), 16.0 * Points * lanes.Tiles * lanes.Interleave);

        // Those matrices; the spread's terms; L-BFGS; the preconditioner's table, and its spectra where they do not fit in the terms.
        var minimising = HeldMatrices * square + 2 * terms
            + (2 + 2 * HistoryDepth(Points, Functions, Functions)) * tangent
            + 16.0 * Points * Pairs + Math.Max(0, 2 - Math.Floor(terms / spectrum)) * spectrum;

        // The bands; and for joint steps four frames, their images, L-BFGS and the penalty's spectra.
        var frame = Field(Bands, Functions);
        var entangled = Bands <= Functions ? 0 : (Pairs + 2) * Field(Bands, Bands) + (Pairs + 4) * frame + 4 * tangent
            + 2 * spectrum + (2 + 2 * HistoryDepth(Points, Bands, Functions)) * frame;
        var scratch = ScratchMatrices * Field(Bands, Bands) * executor.ScratchTiles(layout) / layout.Tiles;
        return Math.Max(minimising + entangled + scratch, Pairs * square + Slabs);
    }

    /// <exception cref="InputException">The calculation does not fit; the message gives the memory that it would need.</exception>
    public void Require(Executor executor, string device)
    {
        var what = $"{Points} k-points with {Bands} bands";
        var onDevice = DeviceBytes(executor);

        // The results come to the host once the minimiser's memory is free.
        var results = 16.0 * Points * Functions * ((Pairs + 1.0) * Functions + (Bands > Functions ? Bands : 0));
        var (onHost, atTheEnd) = (Process + InputBytes, results + 16.0 * Points * Functions * Functions * HeldMatrices);
        MemoryBudget.Require(onHost + (executor.SharesHostMemory ? Math.Max(onDevice, atTheEnd) : results), what);
        if (onDevice > executor.Capacity)
        {
            throw new InputException($"{what} would need {MemoryBudget.Describe(onDevice)} on {device}, which has " +
                $"{MemoryBudget.Describe(executor.Capacity)}. Use fewer k-points or bands, or another device.");
        }
    }
}
