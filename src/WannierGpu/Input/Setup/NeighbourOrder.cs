using WannierGpu.Input.Win;

namespace WannierGpu.Input.Setup;

/// <summary>A neighbour of a listed k-point: k + b = k′ + G.</summary>
/// <param name="Pair">Which pair ±b it is, counting through the shells.</param>
/// <param name="IsBackward">Whether b is minus the pair's step.</param>
/// <param name="To">The place of k′ in the list, from 0.</param>
/// <param name="Shift">G, in reciprocal vectors.</param>
internal readonly record struct Link(int Pair, bool IsBackward, int To, Int3 Shift);

/// <summary>
/// The neighbours of each k-point in Wannier90's order, which differs from point to point: by shell, then by the
/// <see cref="CellRanking"/> of G, then by the place of k′ in the list. A .chk holds its overlaps in this order and does not record it.
/// </summary>
internal sealed class NeighbourOrder
{
    private readonly KPointList _kPoints;
    private readonly CellRanking _cells;
    private readonly Int3[][] _shells;
    private readonly Int3[] _steps;
    private readonly Link[] _links;
    private readonly long[] _keys;

    /// <param name="cell">The crystal's cell.</param>
    /// <param name="kPoints">The k-points.</param>
    /// <param name="shells">One step of each pair ±b, shell by shell.</param>
    /// <param name="gammaOnly">Whether to keep only the first of each pair.</param>
    /// <param name="order">Each further order repeats the list, with a multiple of its steps.</param>
    public NeighbourOrder(UnitCell cell, KPointList kPoints, Int3[][] shells, bool gammaOnly, int order = 1)
    {
        _steps = [];
        foreach (var shell in shells)
        {
            foreach (var step in shell)
                _steps = _steps.With(step);
        }

        var pairs = order * _steps.Length;
        (_kPoints, _cells, _shells, _links, _keys) = (kPoints, new CellRanking(cell), shells, new Link[2 * pairs], new long[2 * pairs]);
        Count = gammaOnly ? pairs : 2 * pairs;
    }

    /// <summary>The neighbours of each k-point: Wannier90's nntot.</summary>
    public int Count { get; }

    /// <summary>The neighbours of one listed point. The next call overwrites them.</summary>
    public Link[] At(int listed)
    {
        var (place, pair) = (_kPoints.Place(listed), 0);
        foreach (var shell in _shells)
        {
            var first = 2 * pair;
            foreach (var step in shell)
            {
                Insert(first, 2 * pair, LinkTo(place + step, pair, backward: false));
                Insert(first, 2 * pair + 1, LinkTo(place - step, pair, backward: true));
                pair++;
            }
        }

        for (var n = 2 * pair; n < _links.Length; n++)
        {
            var (multiple, link) = (n / (2 * pair), _links[n % (2 * pair)]);
            var step = (link.IsBackward ? -1 - multiple : 1 + multiple) * _steps[link.Pair];
            _links[n] = LinkTo(place + step, multiple * pair + link.Pair, link.IsBackward);
        }

        return Count < _links.Length ? WithoutOpposites() : _links;
    }

    private Link LinkTo(Int3 target, int pair, bool backward)
    {
        var to = _kPoints.ListedIndex(_kPoints.Grid.Index(target));
        var (offset, size) = (target - _kPoints.Place(to), _kPoints.Grid.Size);
        var shift = offset is (0, 0, 0) ? offset : new Int3(offset.X / size.X, offset.Y / size.Y, offset.Z / size.Z);
        return new Link(pair, backward, to, shift);
    }

    /// <summary>Sorts a link in among those of its shell, which lie from <paramref name="first"/> up to <paramref name="at"/>.</summary>
    private void Insert(int first, int at, Link link)
    {
        var key = ((long)_cells.Rank(link.Shift) << 32) + link.To;
        for (; at > first && _keys[at - 1] > key; at--)
            (_keys[at], _links[at]) = (_keys[at - 1], _links[at - 1]);
        (_keys[at], _links[at]) = (key, link);
    }

    private Link[] WithoutOpposites()
    {
        var (half, seen) = (new Link[Count], new bool[Count]);
        var kept = 0;
        foreach (var link in _links)
        {
            if (!seen[link.Pair])
                (half[kept++], seen[link.Pair]) = (link, true);
        }

        return half;
    }
}
