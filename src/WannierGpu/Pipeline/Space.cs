using WannierGpu.Models;
using WannierGpu.Pipeline.Sources;
using WannierGpu.Subspaces;
using WannierGpu.Topology;

namespace WannierGpu.Pipeline;

/// <summary>The states that the functions are to span: all the bands, or a subspace with overlaps of its own, which this owns.</summary>
internal sealed class Space(States states, ResidentOverlaps? within = null) : IDisposable
{
    private Links? _links;

    public States States => states;

    public ResidentOverlaps Overlaps => within ?? states.Overlaps;

    public Subspace? Subspace { get; init; } = states.Subspace;

    /// <summary>On these states.</summary>
    public MatrixField? Projections { get; init; } = states.Projections;

    /// <summary>The windows that made the subspace.</summary>
    public Entanglement? Windows { get; init; } = states.EarlierWindows;

    public EarlierGauge? Earlier { get; init; } = states.Earlier;

    /// <summary>A model's spectrum, if the gaps around its bands are the gaps around these states.</summary>
    public ModelSpectrum? Spectrum => Subspace is null ? states.Spectrum : null;

    public SubspaceCourse? Course { get; init; }

    /// <summary>Built when they are needed, and again after <see cref="ReleaseLinks"/>.</summary>
    public Links Links => _links ??= new Links(Overlaps);

    public BerryFlux Flux => field ??= new BerryFlux(Links);

    /// <summary>The frames, bands × functions, that a gauge in this space stands for. The caller only reads and disposes them.</summary>
    public Batch Frames(Batch gauge)
    {
        if (Subspace is null)
            return gauge.Lend();
        var frames = Overlaps.Upload(Subspace.States);
        RoughFrames.Turn(Overlaps, frames, gauge);
        return frames;
    }

    /// <summary>The same states with a gauge. It borrows the overlaps, and must not outlive this.</summary>
    public Space With(EarlierGauge gauge) =>
        new(states with { Overlaps = Overlaps }) { Subspace = Subspace, Windows = Windows, Course = Course, Earlier = gauge };

    /// <summary>Frees their memory for the minimiser.</summary>
    public void ReleaseLinks()
    {
        _links?.Dispose();
        _links = null;
    }

    public void Dispose()
    {
        ReleaseLinks();
        within?.Dispose();
    }
}
