using WannierGpu.Input.Win;

namespace WannierGpu.Output;

/// <summary>A model's isolated bands as the input of a first-principles run: a .win, .mmn and .eig on which wannier90.x runs.</summary>
internal static class OverlapExport
{
    /// <summary>About how many bytes the files take.</summary>
    public static long Size(Neighbours neighbours, int bands) =>
        neighbours.Grid.Count * (2 * neighbours.Count * (37L * bands * bands + 32) + 54L * bands * bands + 31 * bands + 55);

    /// <summary>Stages the files.</summary>
    /// <param name="outputs">Where they go.</param>
    /// <param name="overlaps">Between the bands. wannier90.x accepts only the neighbours that its own search finds.</param>
    /// <param name="energies">In eV, at [k × bands + n].</param>
    /// <param name="atoms">For the .win; there need be none.</param>
    /// <param name="start">
    /// Functions made from these overlaps, whose gauge is written as the .amn. Without them, the .win says use_bloch_phases.
    /// </param>
    /// <param name="keywords">More lines for the .win, such as "spinors = true".</param>
    public static void Stage(
        OutputSet outputs, Overlaps overlaps, IReadOnlyList<double> energies, IReadOnlyList<Atom> atoms, WannierFunctions? start,
        params string[] keywords)
    {
        var points = new KPointList(overlaps.Neighbours.Grid);
        outputs.StageText(
            ".win", text => WriteWin(text, overlaps, atoms, start is null ? ["use_bloch_phases = true", .. keywords] : keywords));
        outputs.StageText(".mmn", text => WriteMmn(text, overlaps));
        outputs.StageText(".eig", text => WriteEig(text, energies, overlaps.Bands));
        if (start is not null)
            outputs.StageText(".amn", text => GaugeWriter.WriteAsProjections(text, start, points));
    }

    private static void WriteWin(ColumnWriter text, Overlaps overlaps, IReadOnlyList<Atom> atoms, string[] keywords)
    {
        var (cell, grid) = (overlaps.Neighbours.Cell, overlaps.Neighbours.Grid);
        text.Text("!").Line(Provenance.Header).Text("num_wann =").Integer(overlaps.Bands, 0).Line();
        foreach (var line in keywords)
            text.Line(line);

        text.Line().Line("begin unit_cell_cart").Line("ang");
        for (var i = 0; i < 3; i++)
            text.Fixed(cell[i], 20, 14).Line();
        text.Line("end unit_cell_cart");

        if (atoms.Count > 0)
        {
            text.Line().Line("begin atoms_cart").Line("ang");
            foreach (var atom in atoms)
                text.Text(atom.Label, 4).Fixed(atom.Position, 20, 14).Line();
            text.Line("end atoms_cart");
        }

        text.Line().Text("mp_grid =").Integer(grid.Size, 0).Line().Line().Line("begin kpoints");
        for (var k = 0; k < grid.Count; k++)
            text.Fixed(grid[k], 18, 14).Line();
        text.Line("end kpoints");
    }

    private static void WriteMmn(ColumnWriter text, Overlaps overlaps)
    {
        var (grid, steps, bands) = (overlaps.Neighbours.Grid, overlaps.Neighbours.Steps, overlaps.Bands);
        text.Line(Provenance.Header).Integer(new Int3(bands, grid.Count, 2 * steps.Count), 12).Line();
        for (var k = 0; k < grid.Count; k++)
        {
            for (var block = 0; block < 2 * steps.Count; block++)
            {
                var (b, forward) = (block / 2, block % 2 == 0);
                var reached = grid.Coordinates(k) + (forward ? steps[b] : -steps[b]);
                var next = grid.Index(reached);
                text.Integer(k + 1, 5).Integer(next + 1, 5).Integer(grid.Fraction(reached - grid.Coordinates(next)).Round(), 5).Line();

                // M(k, −b) = M(k − b, b)†
                var matrix = overlaps[b][forward ? k : next];
                for (var i = 0; i < matrix.Length; i++)
                {
                    var element = forward ? matrix[i] : Complex.Conjugate(matrix[i % bands * bands + i / bands]);
                    text.Fixed(element.Real, 18, 12).Fixed(element.Imaginary, 18, 12).Line();
                }
            }
        }
    }

    private static void WriteEig(ColumnWriter text, IReadOnlyList<double> energies, int bands)
    {
        for (var i = 0; i < energies.Count; i++)
            text.Integer(i % bands + 1, 5).Integer(i / bands + 1, 5).Fixed(energies[i], 18, 12).Line();
    }
}
