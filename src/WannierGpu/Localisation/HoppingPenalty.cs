using WannierGpu.Interpolation;

namespace WannierGpu.Localisation;

/// <summary>
/// A spread plus p ⟨tr ρ δH ρ δH⟩, which trades a few per cent of spread for better bands. δH(k) is made of the hoppings near the edge of
/// the supercell, H(R)ₘₙ (d/d_max)⁴ with d from centre to centre, which are those that the grid cannot place. ρ = V† f(ε) V keeps the
/// part that acts on the states of interest, so that no effort goes into the high bands, which are rough and are not used.
/// </summary>
internal sealed class HoppingPenalty : IFunctional, IDisposable
{
    /// <summary>p, in Å²/eV². Ten times more takes over twice the steps, for a fifth off the error.</summary>
    private const double Strength = 2000;

    /// <summary>In eV: how far above the judged energies f has fallen to a half, and how gradually.</summary>
    private const double Above = 5, Width = 3;

    /// <summary>The least f, which keeps the high bands from becoming so rough that they dip among the others.</summary>
    private const double Floor = 0.03;

    private readonly IFunctional _spread;
    private readonly FrameOverlaps _frames;
    private readonly ResidentHamiltonian _hamiltonian;

    /// <summary>√(p/Nₖ) (d/d_max)⁴/Nₖ as a spectrum, and a row of f for each k.</summary>
    private readonly Batch _filter, _occupations;

    /// <summary>With W = i δH: the tangent ρWρ, and the matrix WρW.</summary>
    private readonly Batch _projected, _roughness;

    /// <summary>The distances are those between <paramref name="centres"/>, wherever the functions move later.</summary>
    public HoppingPenalty(IFunctional spread, FrameOverlaps frames, IReadOnlyList<double> energies, Vec3[] centres, BandWindow window)
    {
        var (bands, cells, length) = (frames.Bands, frames.Bands.Grid.Count, Tangent.Length(frames.Size));
        (_spread, _frames, _hamiltonian) = (spread, frames, new ResidentHamiltonian(bands, energies, frames.Size));
        (_projected, _roughness) = (bands.NewField(length, 1), bands.NewField(frames.Size, frames.Size));

        var (images, filter) = (new HoppingImages(bands.Neighbours.Cell, bands.Grid), new Complex[cells * length]);
        var scale = Math.Sqrt(Strength / cells) / cells / Math.Pow(images.Longest, 4);
        for (var place = 0; cells > 1 && place < length; place++)
        {
            var (m, n) = LatticeSpectrum.Element(place, frames.Size);
            var separation = images.Separation(centres[m], centres[n]);
            for (var r = 0; r < cells; r++)
            {
                images.Nearest(r, separation, out var hop);
                filter[place * cells + r] = scale * hop.Dot(hop) * hop.Dot(hop);
            }
        }

        var occupations = new double[energies.Count];
        for (var n = 0; n < occupations.Length; n++)
            occupations[n] = Floor + (1 - Floor) * window.Weight(energies[n], Above, Width);
        _filter = bands.Executor.NewBatch(_hamiltonian.Spectrum.Layout, cells, 1).Upload(filter);
        _occupations = bands.Executor.NewRows(bands.Layout, occupations);
    }

    public double Noise => _spread.Noise;

    public Evaluation Evaluate()
    {
        var (bands, size, v) = (_frames.Bands, _frames.Size, _frames.Point);
        _hamiltonian.Compute(v);
        Filter(_hamiltonian.Packed);
        var chain = bands.Chain();
        Matrices w = chain.Scratch(size, size), density = chain.Scratch(size, size), product = chain.Scratch(size, size);
        chain.MultiplyAdjoint(v, Occupied(chain), density).Unpack(_hamiltonian.Packed, w).Multiply(density, w, product)
            .Multiply(w, product, _roughness).Multiply(product, density, w).Pack(w, _projected).Run();
        var spread = _spread.Evaluate();
        return spread with { Value = spread.Value + bands.Executor.InnerProducts(_hamiltonian.Packed, _projected)[0] };
    }

    /// <summary>The gradient in V is −4 iεV F through H, where F is ρWρ filtered again, and −4 fV WρW through ρ.</summary>
    public void Gradient(Batch gradient)
    {
        Filter(_projected);
        var (chain, force) = (_frames.Bands.Chain(), _frames.Push());
        var filtered = chain.Scratch(_frames.Size, _frames.Size);
        chain.Unpack(_projected, filtered).Multiply(_hamiltonian.Applied(chain, _frames.Point), filtered, force, -4)
            .MultiplyAdd(Occupied(chain), _roughness, force, -4, 1, force).Run();
        _spread.Gradient(gradient);
    }

    public void Dispose()
    {
        foreach (var owned in (IDisposable[])[_hamiltonian, _filter, _occupations, _projected, _roughness])
            owned.Dispose();
    }

    /// <summary>fV, in new scratch.</summary>
    private Matrices Occupied(Chain chain)
    {
        var occupied = chain.Scratch(_frames.Bands.Size, _frames.Size);
        chain.MultiplyElements(_frames.Point, _occupations.View.Transposed, occupied);
        return occupied;
    }

    private void Filter(Batch tangent)
    {
        var chain = _hamiltonian.Spectrum.Forward(tangent, out var spectrum, out var spare);
        _hamiltonian.Spectrum.Back(chain.MultiplyElements(spectrum, _filter, spectrum), spectrum, spare, tangent);
    }
}
