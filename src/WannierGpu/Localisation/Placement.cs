namespace WannierGpu.Localisation;

/// <summary>Settles what the spread leaves free: each function's cell, their order, and their constant phases.</summary>
internal sealed class Placement(ResidentOverlaps overlaps, IReadOnlyList<Atom> atoms, int[] openAxes)
{
    /// <summary>Distances and coordinates that differ by less than this, in Å or in lattice vectors, count as equal.</summary>
    private const double Tie = 1e-3;

    /// <summary>Below this, a matrix element of the position between two functions is noise, and says nothing of their phases.</summary>
    private const double Unrelated = 1e-12;

    private UnitCell Cell => overlaps.Neighbours.Cell;

    /// <summary>
    /// Translates each function to the cell in which it is nearest to an atom, or to the home cell, and returns the new centres.
    /// </summary>
    public Vec3[] Translate(Batch gauge, Vec3[] centres)
    {
        var (moved, lattice) = (new Vec3[centres.Length], new Superlattice(Cell, new Int3(1, 1, 1)));
        var angles = new Complex[3 * centres.Length];
        for (var n = 0; n < centres.Length; n++)
        {
            var shift = atoms.Count == 0 ? Homeward(centres[n]) : Nearest(lattice, centres[n]);
            moved[n] = centres[n] + Cell.ToCartesian(shift.ToVec3());
            for (var axis = 0; axis < 3; axis++)
                angles[3 * n + axis] = -Math.Tau * shift[axis];
        }

        // A factor exp(−ik·T) moves a function by T.
        using var table = overlaps.Executor.NewTable(3, centres.Length, angles);
        var chain = overlaps.Chain();
        var repeated = chain.Repeated(table);
        foreach (var axis in overlaps.Grid.SampledAxes())
            chain.RotateColumns(gauge, repeated.Row(axis), overlaps.Grid.Coordinate(axis), gauge);
        chain.Run();
        return moved;
    }

    /// <summary>
    /// The grid knows a centre only modulo its supercell. This picks the image nearest to <paramref name="expected"/>, or else to an atom.
    /// </summary>
    public Spread Unfold(Spread spread, IReadOnlyList<Vec3>? expected)
    {
        var (centres, supercell, shifts) = (new Vec3[spread.Centres.Count], new Superlattice(Cell, overlaps.Grid.Size), new List<Int3>());
        for (var n = 0; n < centres.Length; n++)
        {
            var centre = spread.Centres[n];
            supercell.NearestImages(centre - (expected is null ? default : expected[n]), 0, 0, shifts);
            centres[n] = centre + supercell.Cartesian(expected is null && atoms.Count > 0 ? Nearest(supercell, centre) : shifts[0]);
        }

        return new Spread(spread.Invariant, spread.Diagonal, spread.OffDiagonal, centres, spread.Spreads);
    }

    /// <summary>
    /// Orders the functions by their nearest atom and then by position, and gives them the phases that make them real if they can be.
    /// <paramref name="rotated"/> are the overlaps in this gauge. Returns the centres in the new order.
    /// </summary>
    public Vec3[] Arrange(Batch gauge, RotatedOverlaps rotated, Vec3[] centres, bool real)
    {
        var size = centres.Length;
        var (order, phases) = (Order(centres), real ? new double[size] : RealPhases(rotated));
        var (mixing, sorted) = (new Complex[size * size], new Vec3[size]);
        for (var n = 0; n < size; n++)
            (mixing[n * size + order[n]], sorted[n]) = (Complex.FromPolarCoordinates(1, phases[order[n]]), centres[order[n]]);

        overlaps.Mix(gauge, mixing);
        return sorted;
    }

    /// <summary>
    /// Between real functions, A = ⟨m|exp(−ib·r)|n⟩ is symmetric, so Aₘₙ Aₙₘ* has twice their relative phase. The phases are passed
    /// along the strongest such elements, by Prim's maximum spanning tree.
    /// </summary>
    private static double[] RealPhases(RotatedOverlaps rotated)
    {
        var (size, scale) = (rotated.Size, Math.Pow(rotated.Bands.Grid.Count, -2));
        var relation = new Complex[size * size];
        foreach (var sum in rotated.Sums())
        {
            for (var n = 0; n < relation.Length; n++)
                relation[n] += scale * sum[n] * Complex.Conjugate(sum[n % size * size + n / size]);
        }

        var (phases, strength, settled) = (new double[size], new double[size], new bool[size]);
        for (var current = 0; current >= 0;)
        {
            settled[current] = true;
            var next = -1;
            for (var n = 0; n < size; n++)
            {
                var element = relation[n * size + current];
                if (!settled[n] && element.Magnitude > Math.Max(strength[n], Unrelated))
                    (strength[n], phases[n]) = (element.Magnitude, phases[current] - element.Phase / 2);
                if (!settled[n] && (next < 0 || strength[n] > strength[next]))
                    next = n;
            }

            current = next;
        }

        return phases;
    }

    private int[] Order(Vec3[] centres)
    {
        var (order, owners) = (new int[centres.Length], new int[centres.Length]);
        for (var n = 0; n < order.Length; n++)
        {
            for (var atom = 1; atom < atoms.Count; atom++)
            {
                if ((atoms[atom].Position - centres[n]).Length < (atoms[owners[n]].Position - centres[n]).Length - Tie)
                    owners[n] = atom;
            }

            // An insertion sort, which needs no consistent order among near ties.
            var place = n;
            for (; place > 0 && Precedes(n, order[place - 1]); place--)
                order[place] = order[place - 1];
            order[place] = n;
        }

        return order;

        bool Precedes(int a, int b)
        {
            var d = centres[a] - centres[b];
            return owners[a] != owners[b] ? owners[a] < owners[b] : (Math.Abs(d.X) > Tie ? d.X : Math.Abs(d.Y) > Tie ? d.Y : d.Z) < -Tie;
        }
    }

    private Int3 Homeward(Vec3 centre)
    {
        var cell = (Cell.ToFractional(centre) + (Tie - 0.5) * new Vec3(1, 1, 1)).Round();
        int Back(int axis) => Array.IndexOf(openAxes, axis) < 0 ? -cell[axis] : 0;
        return new Int3(Back(0), Back(1), Back(2));
    }

    /// <summary>The translation that brings a point nearest to an atom. Of equally near atoms the first counts.</summary>
    private Int3 Nearest(Superlattice lattice, Vec3 point)
    {
        var (best, least, shifts) = (default(Int3), double.PositiveInfinity, new List<Int3>());
        foreach (var atom in atoms)
        {
            lattice.NearestImages(point - atom.Position, Tie, 0, shifts);
            var distance = (point + lattice.Cartesian(shifts[^1]) - atom.Position).Length;
            if (distance < least - Tie)
                (best, least) = (shifts[^1], distance);
        }

        return best;
    }
}
