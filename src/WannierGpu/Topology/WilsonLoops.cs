namespace WannierGpu.Topology;

/// <summary>Measures hybrid Wannier centres.</summary>
internal static class WilsonLoops
{
    /// <summary>
    /// One flow for a line or a plane. For a full grid, two for each axis: the plane through the first point, and the middle one.
    /// </summary>
    public static List<WilsonFlow> Measure(Links links)
    {
        var grid = links.Overlaps.Grid;
        var flows = new List<WilsonFlow>();
        switch (grid.SampledAxes())
        {
            case [var only]:
                flows.Add(Measure(links, only, (only + 1) % 3, 0));
                break;
            case [var first, var second]:
                flows.Add(Measure(links, second, first, 0));
                break;
            case [_, _, _]:
                for (var plane = 0; plane < 6; plane++)
                {
                    var normal = plane / 2;
                    flows.Add(Measure(
                        links, (normal + 2) % 3, (normal + 1) % 3, plane % 2 * (grid.Size[normal] / 2) * grid.Stride(normal)));
                }

                break;
        }

        return flows;
    }

    private static WilsonFlow Measure(Links links, int loopAxis, int flowAxis, int start)
    {
        var (executor, grid, size) = (links.Overlaps.Executor, links.Overlaps.Grid, links.Overlaps.Size);
        var (loops, length) = (grid.Size[flowAxis], grid.Size[loopAxis]);
        var plane = new GridMap(1, loops, length).WithStrides(0, grid.Stride(flowAxis), grid.Stride(loopAxis)) with { Offset = start };
        using var products = links.Transport(loopAxis, plane, loops * length);
        using var wilson = executor.Gather(products, GridMap.Line(loops, length, length - 1), executor.LayoutFor(loops, size));
        using var spectrum = new UnitarySpectrum(executor, wilson);
        var centres = spectrum.Phases.Select(phase => (1 - phase / Math.Tau) % 1).Chunk(size).ToArray();
        Array.ForEach(centres, Array.Sort);
        return new WilsonFlow(loopAxis, flowAxis, start, centres);
    }
}
