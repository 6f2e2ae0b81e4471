using WannierGpu.Gauges;
using WannierGpu.Localisation;
using WannierGpu.Topology;

namespace WannierGpu.Subspaces;

/// <summary>Where joint steps start: a gauge in a subspace that need be neither converged nor smooth.</summary>
internal static class RoughFrames
{
    /// <summary>The size of a random drift that takes a subspace off the saddles, and out of the sectors, that symmetry makes.</summary>
    private const double Noise = 0.01;

    /// <summary>Steps of the gauge alone are the cheaper way into the right valley, and few of them get most of the way.</summary>
    private const int GaugeSteps = 15;
    private const double GaugeShare = 1e-3;

    /// <summary>Turns a basis into the frames that are nearest to some projections.</summary>
    public static void Project(ResidentOverlaps bands, Batch basis, Batch projections, bool real)
    {
        using var gauge = bands.NewField(basis.Columns, basis.Columns);
        bands.Chain().MultiplyAdjoint(basis, projections, gauge).Run();
        Completion.Unitary(bands, gauge, real);
        Turn(bands, basis, gauge);
    }

    /// <summary>Turns a basis into continuous frames. All doubts about its topology are set aside, since joint steps heal tears.</summary>
    public static void Transport(ResidentOverlaps bands, Batch basis, double[] marks, StartingGauge kind, int attempt, bool real)
    {
        var random = new Random(attempt);
        using (var frames = new FrameOverlaps(bands, basis.Columns, marks, real))
        using (var noise = bands.Executor.NewTable(basis.Rows, basis.Columns, random.Gaussian(basis.Rows * basis.Columns)))
            frames.Displace(basis, noise, Noise);

        using var within = bands.Rotated(basis);
        using var links = new Links(within);
        using var gauge = HomotopyStart.Build(links, new BerryFlux(links), kind, attempt, random).Gauge;
        Completion.Unitary(bands, gauge, real);

        using var rotated = new RotatedOverlaps(within, real);
        rotated.Visit(gauge);
        PositionFrame.Adopt(gauge, gauge.Columns, within, rotated.Sums(), random, real);
        rotated.Visit(gauge);
        Descent.Along([Leg.Relaxing(rotated, GaugeSteps, GaugeShare)], gauge, rotated, (_, _) => { });
        Turn(bands, basis, gauge);
    }

    /// <summary>V ← V U.</summary>
    public static void Turn(ResidentOverlaps bands, Batch frames, Batch gauge)
    {
        var chain = bands.Chain();
        var turned = chain.Scratch(frames.Rows, frames.Columns);
        chain.Multiply(frames, gauge, turned).Copy(turned, frames).Run();
    }
}
