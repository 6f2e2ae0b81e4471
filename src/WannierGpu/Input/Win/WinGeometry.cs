namespace WannierGpu.Input.Win;

/// <summary>The blocks of a .win that hold coordinates. Lengths come out in Å.</summary>
internal static class WinGeometry
{
    public static UnitCell? Cell(WinText win)
    {
        if (win.Block("unit_cell_cart") is not { } block)
            return null;

        var (scale, first) = Unit(block);
        if (block.Lines.Count - first != 3)
            throw block.Error($"unit_cell_cart has {block.Lines.Count - first} lines of numbers, but needs the three lattice vectors.");

        return CellAt(block.Path, block.Number, Row(0), Row(1), Row(2));

        Vec3 Row(int i)
        {
            const string What = "the three components of a lattice vector";
            var fields = block.Lines[first + i].Fields();
            var vector = fields.Vector(What);
            fields.End(What);
            return scale * vector;
        }
    }

    /// <summary>The cell that a file gives, with the file named if there is none such.</summary>
    public static UnitCell CellAt(string path, long line, Vec3 a1, Vec3 a2, Vec3 a3)
    {
        try
        {
            return new UnitCell(a1, a2, a3);
        }
        catch (InputException e)
        {
            throw new InputException(path, line, e.Message, e);
        }
    }

    public static IReadOnlyList<Atom> Atoms(WinText win, UnitCell? cell)
    {
        const string What = "an atom's label and three coordinates";
        var (fractional, cartesian) = (win.Block("atoms_frac"), win.Block("atoms_cart"));
        if (fractional is not null && cartesian is not null)
            throw cartesian.Error($"atoms_cart is given as well as atoms_frac on line {fractional.Number}. Keep one.");
        if (fractional is not null && cell is null)
            throw fractional.Error("atoms_frac needs a unit_cell_cart block, but there is none.");

        var lines = (fractional ?? cartesian)?.Lines ?? [];
        var (scale, first) = cartesian is null ? (1, 0) : Unit(cartesian);
        var atoms = new Atom[lines.Count - first];
        for (var i = 0; i < atoms.Length; i++)
        {
            // Further columns, such as the constraints that come along from a DFT input, are passed over as in Wannier90.
            var fields = lines[first + i].Fields();
            var (label, position) = (fields.Word(What), fields.Vector(What));
            atoms[i] = new Atom(label, fractional is null ? scale * position : cell!.ToCartesian(position));
        }

        return atoms;
    }

    public static Vec3[] KPoints(WinBlock block)
    {
        const string What = "the three coordinates of a k-point";
        var points = new Vec3[block.Lines.Count];
        for (var k = 0; k < points.Length; k++)
        {
            var fields = block.Lines[k].Fields();
            points[k] = fields.Vector(What);
            if (!fields.AtEnd)
                fields.Real("the k-point's weight, or nothing");
            fields.End("a k-point and its weight");
        }

        return points;
    }

    /// <summary>The block's unit in Å, and the number of lines (0 or 1) that name it.</summary>
    private static (double Scale, int Lines) Unit(WinBlock block) => block.Lines is [var line, ..] ? line.Text.ToLowerInvariant() switch
    {
        "bohr" or "bohrs" => (UnitCell.Bohr, 1),
        "ang" or "angs" or "angstrom" or "angstroms" or "å" => (1, 1),
        var word when char.IsLetter(word[0]) && word.AsSpan().IndexOfAny(' ', '\t', ',') < 0 =>
            throw line.Error($"found '{TextLine.Printable(line.Text)}', but the unit must be ang or bohr."),
        _ => (1, 0),
    } : (1, 0);
}
