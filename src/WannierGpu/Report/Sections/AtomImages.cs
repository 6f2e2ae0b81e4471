namespace WannierGpu.Report.Sections;

/// <summary>A periodic image of atom <paramref name="Index"/>, and its distance in Å from the point that was asked about.</summary>
internal sealed record AtomImage(int Index, Int3 Cell, Vec3 Position, double Distance);

/// <summary>Finds the atoms of the periodic crystal that are about a point.</summary>
internal sealed class AtomImages(UnitCell cell, IReadOnlyList<Atom> atoms)
{
    /// <summary>Distances, in Å, that differ by less than this are equal by symmetry, as those from the middle of a bond are.</summary>
    private const double Tie = 0.01;

    private readonly Superlattice _lattice = new(cell, new Int3(1, 1, 1));

    /// <summary>The nearest image of each atom, and any that are as near, the nearest first.</summary>
    public AtomImage[] About(Vec3 point)
    {
        var (images, shifts) = (new List<AtomImage>(), new List<Int3>());
        foreach (var (index, atom) in atoms.Index())
        {
            _lattice.NearestImages(atom.Position - point, Tie, 0, shifts);
            foreach (var shift in shifts)
            {
                var position = atom.Position + _lattice.Cartesian(shift);
                images.Add(new AtomImage(index, shift, position, (position - point).Length));
            }
        }

        return [.. images.OrderBy(image => Math.Round(image.Distance / Tie))];
    }
}
