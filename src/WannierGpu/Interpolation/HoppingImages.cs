namespace WannierGpu.Interpolation;

/// <summary>
/// A grid knows a hopping only up to a translation of its supercell. These are the images of one: the nearest, and those around it.
/// </summary>
internal sealed class HoppingImages
{
    /// <summary>An axis with one point is given a long period, of at most this, so that no image lies along it.</summary>
    private const double Far = 1e3;

    /// <summary>A cell and its neighbours.</summary>
    private const int Around = 27;

    private readonly UnitCell _cell;
    private readonly bool _omitsShifts;
    private readonly Superlattice _supercell;
    private Place[] _nearest = new Place[Around], _homes = new Place[Around], _written = new Place[Around * Around];

    public HoppingImages(UnitCell cell, KGrid grid, bool omitsShifts = false)
    {
        var span = 0.0;
        for (var axis = 0; axis < 3; axis++)
            span += grid.Size[axis] > 1 ? grid.Size[axis] * cell[axis].Length : 0;
        int Period(int axis) => grid.Size[axis] > 1 ? grid.Size[axis] : (int)Math.Min(Far, 1 + 4 * span / cell[axis].Length);
        (_cell, Grid, _omitsShifts) = (cell, grid, omitsShifts);
        _supercell = new Superlattice(cell, new Int3(Period(0), Period(1), Period(2)));

        var count = (int)Math.Pow(3, grid.SampledAxes().Length);
        (Steps, Vectors) = (new Int3[count], new Vec3[count]);
        for (int i = 0, found = 0; i < Around && found < count; i++)
        {
            var step = _supercell.Combine(new Int3((i / 9 + 1) % 3 - 1, (i / 3 + 1) % 3 - 1, (i + 1) % 3 - 1));
            if ((grid.Size.X > 1 || step.X == 0) && (grid.Size.Y > 1 || step.Y == 0) && (grid.Size.Z > 1 || step.Z == 0))
                (Steps[found], Vectors[found++]) = (step, _supercell.Cartesian(step));
        }

        // The corners of the Wigner–Seitz cell are found well enough by a mesh of twelfths, on which those of the usual lattices lie.
        var corners = new KGrid(new Int3(grid.Size.X > 1 ? 12 : 1, grid.Size.Y > 1 ? 12 : 1, grid.Size.Z > 1 ? 12 : 1));
        for (var n = 0; n < corners.Count; n++)
        {
            var (x, y, z) = corners[n];
            Nearest(0, cell.ToCartesian(new Vec3(x * grid.Size.X, y * grid.Size.Y, z * grid.Size.Z)), out var hop);
            Longest = Math.Max(Longest, hop.Length);
        }
    }

    public KGrid Grid { get; }

    /// <summary>d_max: the greatest length, in Å, that a nearest image can have.</summary>
    public double Longest { get; }

    /// <summary>From the nearest image to each of the others, and first to itself.</summary>
    public Int3[] Steps { get; }

    /// <summary>The same in Å.</summary>
    public Vec3[] Vectors { get; }

    /// <summary>The same, for another thread.</summary>
    public HoppingImages Copy()
    {
        var copy = (HoppingImages)MemberwiseClone();
        (copy._nearest, copy._homes, copy._written) = (new Place[Around], new Place[Around], new Place[Around * Around]);
        return copy;
    }

    /// <summary>From one centre to another, without the part along the axes that have one point.</summary>
    public Vec3 Separation(Vec3 from, Vec3 to)
    {
        var (x, y, z) = _cell.ToFractional(to - from);
        return _cell.ToCartesian(new Vec3(Grid.Size.X > 1 ? x : 0, Grid.Size.Y > 1 ? y : 0, Grid.Size.Z > 1 ? z : 0));
    }

    /// <summary>The lattice vector, in the class that an index of the grid names, over which the hopping is shortest.</summary>
    public Int3 Nearest(int index, Vec3 separation, out Vec3 hop)
    {
        var r = Grid.Coordinates(index);
        return r + _supercell.NearestImage(_supercell.Cartesian(r) + separation, out hop);
    }

    /// <summary>Gives each image of the shortest hop a share in proportion to its length to the power −6, and returns their sum.</summary>
    public double Shares(Vec3 hop, double[] shares)
    {
        var (shortest, total) = (hop.Dot(hop), shares[0] = 1);
        for (var i = 1; i < shares.Length; i++)
        {
            var (x, y, z) = (hop.X + Vectors[i].X, hop.Y + Vectors[i].Y, hop.Z + Vectors[i].Z);
            var ratio = shortest / (x * x + y * y + z * z);
            total += shares[i] = ratio * ratio * ratio;
        }

        return total;
    }

    /// <summary>
    /// Where the files put a hopping whose nearest image is <paramref name="nearest"/>, until the next call. Each of its vectors in the
    /// Wigner–Seitz cell is shifted to the nearest images, or stays if shifts are off or would need a phase.
    /// </summary>
    public ReadOnlySpan<Place> AsWritten(int index, Int3 nearest, Vec3 hop)
    {
        var (ties, count) = (Ties(nearest, hop, _nearest), 0);
        if (!_omitsShifts && Grid.Origin is (0, 0, 0))
            return _nearest.AsSpan(0, ties);

        var homes = Ties(Nearest(index, default, out var plain), plain, _homes);
        foreach (var home in _homes.AsSpan(0, homes))
        {
            var first = count;
            foreach (var image in _nearest.AsSpan(0, _omitsShifts ? 0 : ties))
            {
                if (MinimalDistanceShifts.NeedsNoPhase(Grid, image.Vector - home.Vector))
                    _written[count++] = image;
            }

            if (count == first)
                _written[count++] = home;
            for (var n = first; n < count; n++)
                _written[n] = new Place(_written[n].Vector, home.Share / (count - first));
        }

        return _written.AsSpan(0, count);
    }

    /// <summary>Lists the images that are as short as <paramref name="hop"/>, with equal shares.</summary>
    private int Ties(Int3 r, Vec3 hop, Place[] places)
    {
        var (reach, ties) = (hop.Length + WignerSeitzCell.DefaultTolerance, 0);
        for (var i = 0; i < Vectors.Length; i++)
        {
            var (x, y, z) = (hop.X + Vectors[i].X, hop.Y + Vectors[i].Y, hop.Z + Vectors[i].Z);
            if (x * x + y * y + z * z <= reach * reach)
                places[ties++] = new Place(r + Steps[i], 1);
        }

        for (var n = 0; ties > 1 && n < ties; n++)
            places[n] = new Place(places[n].Vector, 1.0 / ties);
        return ties;
    }

    /// <summary>A lattice vector, and the share of a hopping that it gets.</summary>
    internal readonly record struct Place(Int3 Vector, double Share);
}
