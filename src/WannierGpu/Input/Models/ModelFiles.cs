namespace WannierGpu.Input.Models;

/// <summary>A tight-binding model, gathered from X_hr.dat or X_tb.dat and the files beside it.</summary>
/// <param name="Name">X, without its folder.</param>
/// <param name="Cell">From the _tb.dat, X.win or wt.in, or else a cube of 1 Å.</param>
/// <param name="Atoms">From X.win, wt.in or X_centres.xyz; there may be none.</param>
/// <param name="Positions">Each orbital's Cartesian position in Å: from one of those files, or else the origin.</param>
/// <param name="Vectors">The lattice vectors R.</param>
/// <param name="Hoppings">⟨m 0|H|n R⟩ in eV for each R, so that H(k) = Σ exp(ik·R) H(R): degeneracies and X_wsvec.dat are applied.</param>
/// <param name="Crystal">X.win or wt.in, if there is one.</param>
/// <param name="Notes">What had to be assumed, for the user.</param>
/// <param name="Files">The files that were read.</param>
internal sealed record ModelFiles(
    string Name, UnitCell Cell, IReadOnlyList<Atom> Atoms, IReadOnlyList<Vec3> Positions, Int3[] Vectors, MatrixField Hoppings,
    ModelCrystal? Crystal, IReadOnlyList<string> Notes, IReadOnlyList<string> Files)
{
    /// <summary>In Å. Cells from one calculation agree to their printed digits.</summary>
    private const double SameCell = 1e-3;

    private const string Hr = "_hr.dat";
    private const string Tb = "_tb.dat";
    private const string OnlyTopology = "Energies and topological invariants do not depend on that, but centres and spreads do.";

    /// <summary>Whether the orbitals are spinors, or null if no file says.</summary>
    public bool? Spinors => Crystal?.Spinors;

    public static ModelFiles Read(string path)
    {
        var (stem, isRenamed) = Stem(path);
        List<string> notes = [], files = [];
        ModelCrystal? win = Sibling(stem + ".win") is { } winPath ? ModelCrystal.FromWin(winPath) : null, tools = null;
        var model = HamiltonianFile.Read(path, orbitals => Beside(orbitals)?.Cell);
        var table = model.Hoppings;
        files.Insert(0, table.Path);

        var crystal = model.Cell is null ? Beside(table.Orbitals) : win;
        if (win?.Orbitals is { } count && count != table.Orbitals)
            notes.Add($"{win.Path} has num_wann = {count}, but {table.Path} has {table.Orbitals} orbitals. Is it of the same crystal?");
        if (model.Cell is { } own && win?.Cell is { } given && Enumerable.Range(0, 3).Any(i => (own[i] - given[i]).Length > SameCell))
            throw new InputException(win.Path, null, $"its cell is not the one in {table.Path}. The two must be of the same calculation.");

        // Some programs fill the position matrices of a _tb.dat with zeros. Cartesian centres mean nothing without the cell.
        var cell = model.Cell ?? crystal?.Cell;
        var positions = model.Positions ?? crystal?.Positions;
        var centres = cell is not null && positions?.Any(p => p != default) != true && Sibling(stem + "_centres.xyz") is { } xyz
            ? CentresFile.Read(xyz)
            : null;
        if (centres is not null)
        {
            positions = centres.Centres.Count == table.Orbitals ? centres.Centres : throw new InputException(
                centres.Path, null,
                $"this file has {centres.Centres.Count} centres (labelled X), but {table.Path} has {table.Orbitals} orbitals.");
            if (win is { MovesCentres: true })
            {
                notes.Add($"{win.Path} sets translate_home_cell, so the centres in {centres.Path} may be a lattice vector away from the " +
                    $"orbitals of {table.Path}, which would change the spreads. A {Tb} has the true positions.");
            }
        }

        if (cell is null)
            notes.Add($"There is no cell in {stem}.win or wt.in, so all orbitals are put at the origin of a cube of 1 Å. {OnlyTopology}");
        if (cell is null && InputFile.Find(stem + "_centres.xyz") is { } unused)
            notes.Add($"{unused} is not used, since its Cartesian centres need the cell.");
        if (cell is not null && positions is null)
            notes.Add($"There is no {stem}_centres.xyz, so every orbital is assumed to be at the origin of the cell. {OnlyTopology}");

        try
        {
            table = Sibling(stem + "_wsvec.dat") is { } wsvec ? WsvecFile.Fold(wsvec, table) : table;
        }
        catch (InputException) when (isRenamed)
        {
            notes.Add($"{stem}_wsvec.dat does not fit {table.Path}, and is not used.");
        }

        var (vectors, hoppings) = table.ToField();
        return new ModelFiles(
            Path.GetFileName(stem), cell ?? new UnitCell(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)),
            crystal is { Atoms.Count: > 0 } ? crystal.Atoms : centres?.Atoms ?? [], positions ?? new Vec3[table.Orbitals],
            vectors, hoppings, crystal, notes, files);

        ModelCrystal? Beside(int orbitals) => win?.Cell is not null ? win
            : (tools ??= Sibling(Path.Join(Path.GetDirectoryName(stem), WannierToolsFile.Name)) is { } found
                ? WannierToolsFile.Read(found, orbitals)
                : null) ?? win;

        string? Sibling(string name)
        {
            var found = InputFile.Find(name);
            if (found is not null)
                files.Add(found);
            return found;
        }
    }

    /// <summary>X for X_hr.dat and X_tb.dat; and for a name such as X_hr.dat_nsymm48 or X.txt, which is no longer Wannier90's.</summary>
    private static (string Stem, bool IsRenamed) Stem(string path)
    {
        var plain = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        var name = Path.GetFileName(plain);
        var at = Math.Max(
            name.LastIndexOf(Hr[..3], StringComparison.OrdinalIgnoreCase), name.LastIndexOf(Tb[..3], StringComparison.OrdinalIgnoreCase));
        var stem = at > 0 ? name[..at] : Path.GetFileNameWithoutExtension(name);
        return (plain[..^name.Length] + stem, name[stem.Length..].ToLowerInvariant() is not (Hr or Tb));
    }
}
