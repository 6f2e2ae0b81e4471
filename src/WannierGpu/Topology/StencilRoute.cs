namespace WannierGpu.Topology;

/// <summary>One step of a stencil, taken forwards or backwards.</summary>
internal sealed record RouteStep(int Neighbour, bool Reversed, Int3 Step);

internal static class StencilRoute
{
    /// <summary>Enough for a cell sheared by twenty lattice vectors; a stencil that needs more does not connect its grid.</summary>
    private const int MostVisited = 200_000;

    /// <summary>The shortest sequence of the stencil's steps that adds up to one step along an axis.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static RouteStep[] Find(Neighbours neighbours, int axis)
    {
        var legs = new RouteStep[2 * neighbours.Count];
        for (var n = 0; n < legs.Length; n++)
        {
            var step = neighbours.Steps[n / 2];
            legs[n] = new RouteStep(n / 2, n % 2 == 1, n % 2 == 1 ? -step : step);
            if (legs[n].Step == Int3.Unit(axis))
                return [legs[n]];
        }

        return Search(neighbours, legs, Int3.Unit(axis)) ?? throw new InputException(
            $"No sequence of the neighbours leads from a k-point to the next along axis {axis + 1}, so they do not connect the grid. " +
            "Compute the overlaps again with the neighbours that -pp chooses.");
    }

    /// <summary>Dijkstra's search, with the squared length of a step as its cost, since that is how an overlap falls off.</summary>
    private static RouteStep[]? Search(Neighbours neighbours, RouteStep[] legs, Int3 target)
    {
        var visited = new HashSet<Int3>();
        var queue = new PriorityQueue<(Int3 End, RouteStep[] Route), double>([((default, []), 0)]);
        while (visited.Count < MostVisited && queue.TryDequeue(out var path, out var cost))
        {
            if (path.End == target)
                return path.Route;
            if (!visited.Add(path.End))
                continue;
            foreach (var leg in legs)
            {
                var b = neighbours.Vectors[leg.Neighbour];
                if (!visited.Contains(path.End + leg.Step))
                    queue.Enqueue((path.End + leg.Step, [.. path.Route, leg]), cost + b.Dot(b));
            }
        }

        return null;
    }
}
