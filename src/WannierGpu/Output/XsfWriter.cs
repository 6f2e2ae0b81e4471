namespace WannierGpu.Output;

/// <summary>XCrySDen's format, in Å, which VESTA reads too.</summary>
internal static class XsfWriter
{
    private const int ValuesPerLine = 6;

    /// <summary>A <paramref name="molecule"/> is written with no cell.</summary>
    public static void Write(ColumnWriter text, FunctionPlot plot, UnitCell cell, IReadOnlyList<Atom> atoms, bool molecule)
    {
        text.Line("       #").Line("       # A Wannier function").Text("       #").Line(Provenance.Header).Line("       #");
        if (molecule)
        {
            text.Line("ATOMS");
        }
        else
        {
            text.Line("CRYSTAL");
            foreach (var heading in (string[])["PRIMVEC", "CONVVEC"])
                text.Line(heading).Fixed(cell[0], 12, 7).Line().Fixed(cell[1], 12, 7).Line().Fixed(cell[2], 12, 7).Line();
            text.Line("PRIMCOORD").Integer(atoms.Count, 6).Line("  1");
        }

        foreach (var atom in atoms.BySpecies())
            text.Text(atom.Symbol(), 5).Fixed(atom.Position, 12, 7).Line();

        var box = plot.Box;
        text.Line().Line().Line("BEGIN_BLOCK_DATAGRID_3D").Line("3D_field").Line("BEGIN_DATAGRID_3D_UNKNOWN");
        text.Integer(box.Size, 6).Line().Fixed(box.Origin(cell), 12, 6).Line();
        for (var axis = 0; axis < 3; axis++)
            text.Fixed((box.Size[axis] - 1) * box.Step(cell, axis), 12, 7).Line();

        for (var i = 1; i <= plot.Values.Length; i++)
        {
            text.Exponential(plot.Values[i - 1], 13, 5);
            if (i % ValuesPerLine == 0 || i == plot.Values.Length)
                text.Line();
        }

        text.Line("END_DATAGRID_3D").Line("END_BLOCK_DATAGRID_3D");
    }
}
