using WannierGpu.Input.Win;

namespace WannierGpu.Input.Models;

/// <summary>A tight-binding model, gathered from X_hr.dat or X_tb.dat and the files beside it.</summary>
/// <param name="Name">X, without its folder.</param>
/// <param name="Cell">From the _tb.dat or X.win, or else a cube of 1 Å.</param>
/// <param name="Atoms">From X.win or X_centres.xyz; there may be none.</param>
/// <param name="Positions">Each orbital's Cartesian position in Å: from the _tb.dat or X_centres.xyz, or else the origin.</param>
/// <param name="Vectors">The lattice vectors R.</param>
/// <param name="Hoppings">⟨m 0|H|n R⟩ in eV for each R, so that H(k) = Σ exp(ik·R) H(R): degeneracies and X_wsvec.dat are applied.</param>
/// <param name="Win">X.win, if there is one.</param>
/// <param name="Notes">What had to be assumed, for the user.</param>
/// <param name="Files">The files that were read.</param>
internal sealed record ModelFiles(
    string Name, UnitCell Cell, IReadOnlyList<Atom> Atoms, IReadOnlyList<Vec3> Positions, Int3[] Vectors, MatrixField Hoppings,
    WinFile? Win, IReadOnlyList<string> Notes, IReadOnlyList<string> Files)
{
    /// <summary>In Å. Cells from one calculation agree to their printed digits.</summary>
    private const double SameCell = 1e-3;

    private const string Hr = "_hr.dat";
    private const string Tb = "_tb.dat";
    private const string OnlyTopology = "Energies and topological invariants do not depend on that, but centres and spreads do.";

    /// <summary>Whether the orbitals are spinors, or null if no file says.</summary>
    public bool? Spinors => Win?.GivenSpinors;

    /// <summary>Whether a path has the name of a model's file.</summary>
    public static bool IsModel(string path) => Stem(path, Hr) is not null || Stem(path, Tb) is not null;

    public static ModelFiles Read(string path)
    {
        var stem = Stem(path, Hr) ?? Stem(path, Tb) ?? throw new InputException(path, null, $"a model's name must end in {Hr} or {Tb}.");
        var model = Stem(path, Hr) is null ? HamiltonianFile.ReadTb(path) : HamiltonianFile.ReadHr(path);
        var table = model.Hoppings;
        List<string> notes = [], files = [table.Path];

        var win = Sibling(".win") is { } winPath ? WinFile.Read(winPath) : null;
        if (win?.GivenNumWann is { } numWann && numWann != table.Orbitals)
            throw win.Error("num_wann", $"num_wann is {numWann}, but {table.Path} has {table.Orbitals} orbitals.");
        if (model.Cell is { } own && win?.GivenCell is { } given && Enumerable.Range(0, 3).Any(i => (own[i] - given[i]).Length > SameCell))
            throw win.Error("unit_cell_cart", $"this cell is not the one in {table.Path}. The two files must be of the same calculation.");

        // Some programs fill the position matrices of a _tb.dat with zeros. Cartesian centres mean nothing without the cell.
        var cell = model.Cell ?? win?.GivenCell;
        IReadOnlyList<Vec3>? positions = model.Positions;
        var centres = cell is not null && positions?.Any(p => p != default) != true && Sibling("_centres.xyz") is { } xyz
            ? CentresFile.Read(xyz)
            : null;
        if (centres is not null)
        {
            positions = centres.Centres.Count == table.Orbitals ? centres.Centres : throw new InputException(
                centres.Path, null,
                $"this file has {centres.Centres.Count} centres (labelled X), but {table.Path} has {table.Orbitals} orbitals.");
            if (win is { Outputs.TranslateHomeCell: true })
            {
                notes.Add($"{win.Path} sets translate_home_cell, so the centres in {centres.Path} may be a lattice vector away from the " +
                    $"orbitals of {table.Path}, which would change the spreads. A {Tb} has the true positions.");
            }
        }

        if (cell is null)
            notes.Add($"There is no cell in {stem}.win, so a cube of 1 Å with every orbital at its origin is assumed. {OnlyTopology}");
        if (cell is null && InputFile.Find(stem + "_centres.xyz") is { } unused)
            notes.Add($"{unused} is not used, since its Cartesian centres need the cell.");
        if (cell is not null && positions is null)
            notes.Add($"There is no {stem}_centres.xyz, so every orbital is assumed to be at the origin of the cell. {OnlyTopology}");

        var (vectors, hoppings) = (Sibling("_wsvec.dat") is { } wsvec ? WsvecFile.Fold(wsvec, table) : table).ToField();
        return new ModelFiles(
            Path.GetFileName(stem), cell ?? new UnitCell(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)),
            win is { Atoms.Count: > 0 } ? win.Atoms : centres?.Atoms ?? [], positions ?? new Vec3[table.Orbitals],
            vectors, hoppings, win, notes, files);

        string? Sibling(string ending)
        {
            var found = InputFile.Find(stem + ending);
            if (found is not null)
                files.Add(found);
            return found;
        }
    }

    private static string? Stem(string path, string ending)
    {
        var plain = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        return plain.EndsWith(ending, StringComparison.OrdinalIgnoreCase) ? plain[..^ending.Length] : null;
    }
}
