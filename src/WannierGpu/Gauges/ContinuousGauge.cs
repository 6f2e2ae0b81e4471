using WannierGpu.Topology;

namespace WannierGpu.Gauges;

/// <summary>
/// A continuous periodic gauge, built with no guess: from a point to a line, a plane and the whole zone. Each time the frame ũ is
/// parallel transported along the new axis and comes back as ũ(0) V. With H the contraction of that obstruction V, the frame
/// ũ(t) H(1 − t)† is periodic. The Chern numbers must vanish.
/// </summary>
internal static class ContinuousGauge
{
    /// <param name="links">The steps of the transport.</param>
    /// <param name="flux">Their Berry flux, which makes the phase of det V continuous.</param>
    /// <param name="first">Which of the sampled axes is added first; the others follow cyclically.</param>
    /// <param name="contract">Builds the homotopy of each obstruction.</param>
    public static Batch Build(Links links, BerryFlux flux, int first, Func<Obstruction, IContraction> contract)
    {
        var (overlaps, sampled) = (links.Overlaps, links.Overlaps.Grid.SampledAxes());
        var axes = new int[sampled.Length];
        for (var n = 0; n < axes.Length; n++)
            axes[n] = sampled[(n + first) % axes.Length];

        var frame = overlaps.Executor.NewBatch(Layout.Single, overlaps.Size, overlaps.Size);
        overlaps.Executor.For(Layout.Single).Fill(frame, 1).Run();
        for (var done = 0; done < axes.Length; done++)
        {
            using var known = frame;
            frame = Extend(links, flux, known, axes[..(done + 1)], contract);
        }

        // The frame lies in the order in which its axes were added.
        var strides = new double[3];
        for (int n = axes.Length - 1, stride = 1; n >= 0; stride *= overlaps.Grid.Size[axes[n--]])
            strides[axes[n]] = stride;
        using (frame)
            return overlaps.Executor.Gather(frame, overlaps.Grid.Map().WithStrides(strides[0], strides[1], strides[2]), overlaps.Layout);
    }

    /// <summary>From a frame on all of <paramref name="axes"/> but the last, the frame on all of them.</summary>
    private static Batch Extend(Links links, BerryFlux flux, Batch known, int[] axes, Func<Obstruction, IContraction> contract)
    {
        var (executor, grid, size) = (links.Overlaps.Executor, links.Overlaps.Grid, links.Overlaps.Size);
        var (axis, columnAxis, rowAxis) = (axes[^1], axes[Math.Max(axes.Length - 2, 0)], axes[0]);
        var (rows, columns, length) =
            (axes.Length > 2 ? grid.Size[rowAxis] : 1, axes.Length > 1 ? grid.Size[columnAxis] : 1, grid.Size[axis]);
        var part = new GridMap(rows, columns, length);
        using var products = links.Transport(
            axis, part.WithStrides(grid.Stride(rowAxis), grid.Stride(columnAxis), grid.Stride(axis)), known.Count * length);

        // V = ũ(0)† W† ũ(0), where W is the Wilson loop.
        using var values = executor.NewBatchLike(known);
        var chain = executor.For(known.Layout);
        var returned = chain.Scratch(size, size);
        chain.MultiplyAdjoint(chain.Gathered(products, GridMap.Line(known.Count, length, length - 1)), known, returned)
            .MultiplyAdjoint(known, returned, values).Run();
        var lift = Obstruction.Integrate(rows, columns, (point, direction) => -flux.ThroughStrip(
            point / columns * grid.Stride(rowAxis) + point % columns * grid.Stride(columnAxis),
            direction == 0 ? rowAxis : columnAxis, axis));
        using var contraction = contract(new Obstruction(executor, values, rows, columns, lift));

        var frame = executor.NewBatchLike(products);
        var line = part.WithStrides(columns, 1, 0);
        chain = executor.For(frame.Layout);
        Matrices spare = chain.Scratch(size, size), transported = chain.Scratch(size, size);
        var homotopy = contraction.Evaluate(chain, line, part.WithStrides(0, 0, -1.0 / length) with { Offset = 1 });
        chain.GatherEarlier(products, length, 1, spare).MultiplyAdjoint(spare, chain.Gathered(known, line), transported)
            .Adjoint(homotopy, spare).Multiply(transported, spare, frame).Run();
        return frame;
    }
}
