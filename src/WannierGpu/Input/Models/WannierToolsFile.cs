using System.Text.RegularExpressions;
using WannierGpu.Input.Win;

namespace WannierGpu.Input.Models;

/// <summary>WannierTools' wt.in: its cards LATTICE, ATOM_POSITIONS, PROJECTORS and WANNIER_CENTRES, and three of its settings.</summary>
internal sealed partial class WannierToolsFile
{
    public const string Name = "wt.in";

    private readonly string _path;
    private readonly List<WinLine> _lines = [];

    private WannierToolsFile(TextFile file)
    {
        _path = file.Path;
        while (WinText.NextLine(file) is { } line)
            _lines.Add(line);
    }

    public static ModelCrystal Read(string path, int orbitals)
    {
        using var file = TextFile.OpenEdited(path);
        var input = new WannierToolsFile(file);
        var (cell, unit) = input.Lattice();
        var (atoms, spinors) = (input.Atoms(cell, unit), input.Count("soc") is { } soc ? soc > 0 : (bool?)null);
        return new ModelCrystal(file.Path, cell, atoms, spinors)
        {
            Positions = input.WithSpins(input.Centres(cell, unit) ?? input.Sites(atoms), orbitals),
            Occupied = input.Count("numoccupied"),
        };
    }

    [GeneratedRegex(@"(\w+)\s*=\s*['""]?([^\s,'""]+)")]
    private static partial Regex Assignment();

    private static Vec3 Place(ref TextLine fields, WinLine kind, UnitCell cell, double unit) =>
        fields.Vector("three coordinates") is var given && char.ToLowerInvariant(kind.Text[0]) is var letter && letter is 'c' or 'd'
            ? letter == 'd' ? cell.ToCartesian(given) : unit * given
            : throw kind.Error($"found '{TextLine.Printable(kind.Text)}', but expected Direct or Cartesian.");

    /// <summary>The lines from a card's name to the end of the file, or null.</summary>
    private List<WinLine>? Card(params string[] names) =>
        _lines.FindIndex(line => names.Contains(line.Text, StringComparer.OrdinalIgnoreCase)) is >= 0 and var at ? _lines[at..] : null;

    private WinLine At(List<WinLine> card, int n) => n < card.Count ? card[n] : throw card[0].Error($"{_path} ends within this card.");

    private WinLine? Setting(string name) => _lines.SelectMany(line => Assignment().Matches(line.Text)
        .Where(match => match.Groups[1].Value.Equals(name, StringComparison.OrdinalIgnoreCase))
        .Select(match => line with { Text = match.Groups[2].Value })).LastOrDefault();

    private int? Count(string name) => Setting(name)?.Fields().Integer($"a whole number for {name}", 0, Limits.Bands);

    private (UnitCell Cell, double Unit) Lattice()
    {
        var card = Card("lattice") ?? throw new InputException(_path, null, "there is no LATTICE card.");
        var unit = char.ToLowerInvariant(At(card, 1).Text[0]) switch
        {
            'b' => UnitCell.Bohr,
            'a' or 'å' => 1,
            _ => throw card[1].Error($"found '{TextLine.Printable(card[1].Text)}', but expected Angstrom or Bohr."),
        };
        Vec3 Row(int n) => unit * At(card, 2 + n).Fields().Vector("the three components of a lattice vector");
        return (WinGeometry.CellAt(_path, card[0].Number, Row(0), Row(1), Row(2)), unit);
    }

    private Atom[] Atoms(UnitCell cell, double unit)
    {
        if (Card("atom_positions") is not { } card)
            return [];
        var atoms = new Atom[At(card, 1).Fields().Integer("the number of atoms", 1, Limits.Bands)];
        for (var n = 0; n < atoms.Length; n++)
        {
            var fields = At(card, 3 + n).Fields();
            atoms[n] = new Atom(fields.Word("an atom's label"), Place(ref fields, card[2], cell, unit));
        }

        return atoms;
    }

    private (WinLine, List<Vec3>)? Centres(UnitCell cell, double unit)
    {
        if (Card("wannier_centres", "wannier_centers") is not { } card)
            return null;
        List<Vec3> centres = [];
        for (var n = 2; n < card.Count && card[n].Fields() is { StartsWithNumber: true } fields; n++)
            centres.Add(Place(ref fields, card[1], cell, unit));
        return (card[0], centres);
    }

    private (WinLine, List<Vec3>)? Sites(Atom[] atoms)
    {
        if (atoms.Length == 0 || Card("projectors") is not { } card)
            return null;
        var counts = At(card, 1).Fields();
        List<Vec3> sites = [];
        foreach (var atom in atoms)
            sites.AddRange(Enumerable.Repeat(atom.Position, counts.Integer("an atom's number of projectors", 0, byte.MaxValue)));
        return (card[0], sites);
    }

    /// <summary>A list may leave out the spin. Quantum ESPRESSO and VASP 6 put the two spins side by side, and the others apart.</summary>
    private List<Vec3>? WithSpins((WinLine Card, List<Vec3> Places)? listed, int orbitals)
    {
        if (listed is not var (card, places) || places.Count == orbitals)
            return listed?.Places;
        if (2 * places.Count != orbitals)
            throw card.Error($"this card places {places.Count} orbitals, but the model has {orbitals}.");
        var package = Setting("package")?.Text.ToLowerInvariant() ?? "qe";
        return package is "qe" or "pwscf" or "vasp6" || package.StartsWith("quantum", StringComparison.Ordinal)
            ? [.. places.SelectMany(place => Enumerable.Repeat(place, 2))]
            : [.. places, .. places];
    }
}
