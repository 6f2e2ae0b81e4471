using WannierGpu.Output;

namespace WannierGpu.Jobs.Post;

/// <summary>One task of post. Its constructor reads and checks its keywords, before any long work.</summary>
internal interface IPostTask
{
    /// <summary>The keyword that asks for it.</summary>
    string Name { get; }

    /// <summary>The sums over meshes that it needs, which all ranks share.</summary>
    IReadOnlyList<MeshProperty> Properties => [];

    /// <summary>Stages its files, on the first rank, given the results of its <see cref="Properties"/>.</summary>
    void Write(Spectrum[] results, PostRun run);
}

/// <summary>What a task works with.</summary>
internal sealed record PostRun(Interpolator Source, Device Device, OutputSet Outputs, PostFindings Findings, CancellationToken Cancellation)
{
    public BandValues At(IReadOnlyList<Vec3> points, bool velocities = false, double? fermi = null) =>
        Source.At(points, Device, velocities, fermi, Cancellation);
}
