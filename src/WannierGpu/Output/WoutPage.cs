using WannierGpu.Input.Win;

namespace WannierGpu.Output;

/// <summary>The parts that every .wout has. AiiDA, ASE and TRIQS find them by Wannier90's words and columns.</summary>
internal sealed class WoutPage(ColumnWriter text, LengthUnit unit)
{
    public string Unit { get; } = unit == LengthUnit.Bohr ? "Bohr" : "Ang";

    /// <summary>One Å, in that unit.</summary>
    public double Length { get; } = unit == LengthUnit.Bohr ? 1 / UnitCell.Bohr : 1;

    /// <summary>The whole .wout of -pp.</summary>
    public static void WriteSetup(ColumnWriter text, string seed, WinFile win, IReadOnlyList<string> warnings)
    {
        var page = new WoutPage(text, win.Outputs.LengthUnit);
        page.Open(seed, win.Cell, win.Atoms, win.GivenNumWann, isSetup: true);
        page.Remarks(warnings, []);
        text.Line().Text(" Exiting... ").Text(seed).Line(".nnkp written.");
    }

    public void Open(string seed, UnitCell cell, IReadOnlyList<Atom> atoms, int? functions, bool isSetup)
    {
        text.Text(" WannierGpu: ").Text(seed).Text(", ").Text(Provenance.Stamp).Line(" UTC");
        Heading("Crystal");
        text.Spaces(unit == LengthUnit.Bohr ? 28 : 30).Text("Lattice Vectors (").Text(Unit).Line(")");
        for (var axis = 0; axis < 3; axis++)
            text.Spaces(20).Text(axis == 0 ? "a_1" : axis == 1 ? "a_2" : "a_3").Spaces(2).Fixed(Length * cell[axis], 11, 6).Line();
        Sites(cell, atoms);

        Box(" MAIN ");
        if (functions is { } count)
            Setting("Number of Wannier Functions", $"{count}");
        Setting("Length Unit", Unit);
        Setting("Post-processing setup (write *.nnkp)", isSetup ? "T" : "F");
        Box("");
    }

    public void Heading(string title) => text.Line().Text(" ").Line(title).Text(" ").Line(new string('-', 78));

    /// <summary>The top of a box of settings, or with no title its bottom.</summary>
    public void Box(string title) => text.Text(" *").Text((new string('-', 38 - title.Length / 2) + title).PadRight(76, '-')).Line("*");

    public void Setting(string name, string value) => text.Text(" |  ").Text(name, 42).Text(":").Text(value.PadLeft(18), 31).Line("|");

    public void Remarks(IReadOnlyList<string> warnings, IReadOnlyList<string> notes)
    {
        if (warnings.Count + notes.Count > 0)
            Heading("Remarks");
        foreach (var warning in warnings)
            text.Text(" Warning: ").Line(warning);
        foreach (var note in notes)
            text.Text(" ").Line(note);
    }

    private void Sites(UnitCell cell, IReadOnlyList<Atom> atoms)
    {
        text.Line().Text(" |   Site       Fractional Coordinate          Cartesian Coordinate (").Text(Unit + ")", 9).Line("|");
        text.Text(" +").Text(new string('-', 76)).Line("+");
        for (var n = 0; n < atoms.Count; n++)
        {
            text.Text(" | ").Text(atoms[n].Symbol(), 2).Integer(n + 1, 4).Fixed(cell.ToFractional(atoms[n].Position), 10, 5)
                .Text("   | ").Fixed(Length * atoms[n].Position, 10, 5).Line("    |");
        }

        Box("");
        text.Line();
    }
}
