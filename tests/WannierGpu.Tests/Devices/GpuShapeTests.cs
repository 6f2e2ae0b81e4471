using WannierGpu.Bloch;
using WannierGpu.Gauges;
using WannierGpu.Kernels;
using WannierGpu.Lattice;
using WannierGpu.Localisation;
using WannierGpu.Tests.Support;
using WannierGpu.Topology;

namespace WannierGpu.Tests.Devices;

/// <summary>What would make the pipeline slow on a GPU can be counted on any ILGPU device.</summary>
public sealed class GpuShapeTests(GpuShapeTests.OpenCl opencl) : IClassFixture<GpuShapeTests.OpenCl>
{
    [SkippableFact]
    public void An_iteration_moves_only_scalars_and_its_launches_do_not_grow_with_the_grid()
    {
        var (coarse, fine) = (Iteration(side: 6), Iteration(side: 18));

        // The count depends a little on the length of the step, and on the factors of the grid's size: 6 is one pass, and 18 is two.
        Assert.InRange(fine.Launches, 20, coarse.Launches + 9 + 4);
        Assert.Equal(coarse.Bytes, fine.Bytes);
        Assert.InRange(fine.Bytes, 1, 4096);
    }

    [SkippableTheory, Trait("Category", "Long"), InlineData(20, 4), InlineData(2, 128)]
    public void Nearly_all_the_arithmetic_is_in_launches_of_ten_thousand_threads(int side, int bands)
    {
        using var executor = new Counting(opencl.Executor);
        using var overlaps = Overlaps(executor, side, bands);
        using var links = new Links(overlaps);
        var random = new Random(0);
        var start = ContinuousGauge.Build(links, new BerryFlux(links), 0, v => new ColumnContraction(v, random));
        using var rotated = new RotatedOverlaps(overlaps, real: false);
        rotated.Visit(start);
        Descent.From(start, Approach.Relax, rotated, new Convergence(MaxIterations: 8), (_, _) => { });

        var total = executor.Launches.Sum(launch => launch.Flops);
        var narrow = executor.Launches.Where(launch => launch.Threads < 10_000).GroupBy(launch => launch.Kernel.Name)
            .Select(kernel => (kernel.Key, Share: kernel.Sum(launch => launch.Flops) / total)).ToArray();
        Assert.True(narrow.Sum(kernel => kernel.Share) < 0.05, string.Join(", ", narrow));
    }

    /// <summary>Overlaps near the identity, with silicon's stencil.</summary>
    private static ResidentOverlaps Overlaps(Executor executor, int side, int bands)
    {
        var neighbours = NeighbourSearch.Find(TightBindingModel.Silicon().Cell, new KGrid(new Int3(side, side, side)));
        var (overlaps, random) =
            (new ResidentOverlaps(executor, neighbours, executor.LayoutFor(side * side * side, bands), bands), new Random(1));
        foreach (var field in overlaps.Fields)
        {
            field.Upload(random.Gaussian(field.Count * bands * bands));
            overlaps.Chain().Scale(0.05 / Math.Sqrt(bands), field, field, gamma: 0.85).Run();
        }

        return overlaps;
    }

    private (long Launches, long Bytes) Iteration(int side)
    {
        var executor = opencl.Executor;
        var overlaps = Overlaps(executor, side, bands: 4);
        var (rotated, gauge) = (new RotatedOverlaps(overlaps, real: false), overlaps.NewField(4, 4));
        overlaps.Chain().Fill(gauge, 1).Run();
        rotated.Visit(gauge);
        var minimiser = new Minimiser(executor, rotated.OpenSpace(), gauge);
        minimiser.Begin(new MarzariVanderbiltSpread(rotated));
        Assert.True(minimiser.Step() && minimiser.Step());

        var (launches, bytes, evaluations) = (executor.Launches, executor.TransferredBytes, minimiser.Evaluations);
        Assert.True(minimiser.Step());
        Assert.Equal(evaluations + 1, minimiser.Evaluations);
        executor.Clear();
        return (executor.Launches - launches, executor.TransferredBytes - bytes);
    }

    public sealed class OpenCl : IDisposable
    {
        private GpuExecutor _executor;

        internal GpuExecutor Executor
        {
            get
            {
                Peer.Require(IlgpuDevices.List(GpuBackend.OpenCL).Count > 0, "An OpenCL device");
                return _executor ??= IlgpuDevices.Open(GpuBackend.OpenCL, 0);
            }
        }

        public void Dispose() => _executor?.Dispose();
    }

    /// <summary>Notes the threads and the arithmetic of each launch on its way to a device.</summary>
    private sealed class Counting(Executor device) : Executor
    {
        public List<(Type Kernel, long Threads, double Flops)> Launches { get; } = [];

        public override long Capacity => device.Capacity;

        public override bool SharesHostMemory => device.SharesHostMemory;

        public override int LaneWidth => device.LaneWidth;

        public override int Concurrency => device.Concurrency;

        public override long TransferBytes => device.TransferBytes;

        public override Layout LayoutFor(int count, int size) => device.LayoutFor(count, size);

        public override long Allocate(long bytes) => device.Allocate(bytes);

        public override void Free(long address) => device.Free(address);

        public override void Write(long address, ReadOnlySpan<double> values) => device.Write(address, values);

        public override void Read(long address, Span<double> values) => device.Read(address, values);

        public override int ScratchTiles(Layout layout) => device.ScratchTiles(layout);

        public override void Execute(Chain chain)
        {
            var count = chain.Layout.Count;
            Launches.AddRange(chain.Steps.Select(
                step => (step.Kernel, step.Extent.Items * count, (double)step.Extent.Items * count * step.Extent.Flops)));
            device.Execute(chain);
        }

        public override void Dispose() => Clear();
    }
}
