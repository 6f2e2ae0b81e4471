namespace WannierGpu.Output;

/// <summary>Wannier90's files of operators between Wannier functions. Element (m, n) at R is ⟨m 0|O|n R⟩, in eV or Å.</summary>
internal static class TightBindingWriter
{
    private const int DegeneraciesPerLine = 15;

    /// <summary>SEED_hr.dat.</summary>
    public static void WriteHamiltonian(ColumnWriter text, WignerSeitzCell cell, LatticeOperator hamiltonian)
    {
        text.Line(Provenance.Header);
        WriteSizes(text, cell, hamiltonian.Size);
        WriteDegeneracies(text, cell);
        WriteElements(text, cell, [hamiltonian], inBlocks: false);
    }

    /// <summary>SEED_r.dat.</summary>
    public static void WritePositions(ColumnWriter text, WignerSeitzCell cell, LatticeOperator[] position)
    {
        text.Line(Provenance.Header);
        WriteSizes(text, cell, position[0].Size);
        WriteElements(text, cell, position, inBlocks: false);
    }

    /// <summary>SEED_tb.dat.</summary>
    public static void WriteModel(
        ColumnWriter text, UnitCell lattice, WignerSeitzCell cell, LatticeOperator hamiltonian, LatticeOperator[] position)
    {
        text.Line(Provenance.Header);
        for (var i = 0; i < 3; i++)
        {
            // Fortran's list-directed output: 17 significant digits.
            for (var axis = 0; axis < 3; axis++)
            {
                var value = lattice[i][axis];
                var wholeDigits = value == 0 ? 1 : Math.Clamp((int)Math.Floor(Math.Log10(Math.Abs(value))) + 1, 0, 17);
                text.Fixed(value, 21, 17 - wholeDigits).Spaces(5);
            }

            text.Line();
        }

        WriteSizes(text, cell, hamiltonian.Size);
        WriteDegeneracies(text, cell);
        WriteElements(text, cell, [hamiltonian], inBlocks: true);
        WriteElements(text, cell, position, inBlocks: true);
    }

    /// <summary>SEED_wsvec.dat. Unlike in the other files, n runs faster than m.</summary>
    public static void WriteShifts(ColumnWriter text, WignerSeitzCell cell, MinimalDistanceShifts shifts, int functions)
    {
        text.Text("## ").Text(Provenance.Stamp).Text("  with use_ws_distance=").Line(shifts.Enabled ? ".true." : ".false.");
        var images = new List<Int3>();
        foreach (var r in cell.Vectors)
        {
            for (var i = 0; i < functions * functions; i++)
            {
                var (m, n) = Math.DivRem(i, functions);
                shifts.Find(r, m, n, images);
                text.Integer(r, 5).Integer(m + 1, 5).Integer(n + 1, 5).Line().Integer(images.Count, 5).Line();
                foreach (var shift in images)
                    text.Integer(shift, 5).Line();
            }
        }
    }

    private static void WriteSizes(ColumnWriter text, WignerSeitzCell cell, int functions) =>
        text.Integer(functions, 12).Line().Integer(cell.Vectors.Count, 12).Line();

    private static void WriteDegeneracies(ColumnWriter text, WignerSeitzCell cell)
    {
        for (var i = 1; i <= cell.Vectors.Count; i++)
        {
            text.Integer(cell.Degeneracy(cell.Vectors[i - 1]), 5);
            if (i % DegeneraciesPerLine == 0 || i == cell.Vectors.Count)
                text.Line();
        }
    }

    /// <summary>One line for each element, with the operators side by side. R starts each line, or else heads a block.</summary>
    private static void WriteElements(ColumnWriter text, WignerSeitzCell cell, LatticeOperator[] operators, bool inBlocks)
    {
        var size = operators[0].Size;
        var matrices = Array.ConvertAll(operators, _ => new Complex[size * size]);
        foreach (var r in cell.Vectors)
        {
            for (var o = 0; o < operators.Length; o++)
                operators[o].Read(r, matrices[o]);
            if (inBlocks)
                text.Line().Integer(r, 5).Line();

            for (var i = 0; i < size * size; i++)
            {
                if (inBlocks)
                {
                    text.Integer(i % size + 1, 5).Integer(i / size + 1, 5).Spaces(2);
                    foreach (var matrix in matrices)
                        text.Exponential(matrix[i].Real, 16, 8).Exponential(matrix[i].Imaginary, 16, 8);
                }
                else
                {
                    text.Integer(r, 5).Integer(i % size + 1, 5).Integer(i / size + 1, 5);
                    foreach (var matrix in matrices)
                        text.Fixed(matrix[i].Real, 12, 6).Fixed(matrix[i].Imaginary, 12, 6);
                }

                text.Line();
            }
        }
    }
}
