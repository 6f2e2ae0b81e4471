using System.Runtime.InteropServices;
using WannierGpu.Input.Setup;
using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Jobs;

namespace WannierGpu.Native;

/// <summary>A caller's crystal and states, as the seed that they stand for.</summary>
internal static class HeldStates
{
    /// <summary>The steps ±b for which to compute overlaps.</summary>
    public static int Neighbours(Data data)
    {
        var win = WinFile.Of("the settings", Settings(data));
        var steps = WinNeighbours.Search(win).Steps;
        data.Put("steps", [.. steps.SelectMany(step => (Vec3[])[step.ToVec3(), -step.ToVec3()])], 2 * steps.Length);
        data.Put("kpoints", win.KPoints.Points, win.KPoints.Count);
        return 0;
    }

    public static HeldSeed Of(Data data)
    {
        var (settings, steps, grid) = (Settings(data), data.Steps("steps"), new KGrid(data.Triple("grid")));
        var (points, bands) = (grid.Count, data["overlaps"].Shape is [_, _, var rows, _] ? rows : Data.Any);
        var overlaps = data.Complexes("overlaps", points, steps.Length, bands, bands);
        var (seed, size) = (new HeldSeed(settings, ReadsWin: false), bands * bands);
        settings["num_bands"] = [$"{bands}"];
        seed.AddOverlaps((bands, points, steps.Length), (win, k, b) => Link(win.KPoints, k, steps[b]), (entry, matrix) =>
            ModelArrays.Transpose(overlaps.AsSpan((int)entry * size, size), bands, matrix));
        if (data.Has("energies") && data.Reals("energies", points, bands) is var energies)
            seed.AddEnergies(bands, points, n => energies[n]);
        if (data.Has("projections") && data.Complexes("projections", points, bands, Data.Any) is var projections)
        {
            var count = data["projections"].Shape[2];
            settings.TryAdd("num_wann", [$"{count}"]);
            seed.AddProjections((bands, points, count), (k, m, n) => projections[(k * bands + m) * count + n]);
        }

        // With no Fermi energy there is nothing to choose by, and the bands are isolated.
        if (!settings.ContainsKey("fermi_energy")
            && !data.Lines("options").Any(option => option.Split('=')[0] is "--fermi-energy" or "--accuracy"))
            settings.TryAdd("num_wann", [$"{bands}"]);
        return seed;
    }

    /// <summary>The blocks that say what the crystal is.</summary>
    public static Dictionary<string, string[]> Crystal(UnitCell cell, Int3 grid, Vec3[] points, IEnumerable<Atom> atoms)
    {
        static string Row(Vec3 v) => FormattableString.Invariant($"{v.X:R} {v.Y:R} {v.Z:R}");
        return new()
        {
            ["unit_cell_cart"] = [Row(cell[0]), Row(cell[1]), Row(cell[2])],
            ["mp_grid"] = [$"{grid.X} {grid.Y} {grid.Z}"],
            ["kpoints"] = Array.ConvertAll(points, Row),
            ["atoms_cart"] = [.. atoms.Select(atom => $"{atom.Label} {Row(atom.Position)}")],
            ["atoms_frac"] = [],
        };
    }

    public static Atom[] Atoms(Data data) => data.Lines("symbols") is [_, ..] symbols
        ? [.. symbols.Zip(data.Vectors("atoms", symbols.Length), (symbol, position) => new Atom(symbol, position))]
        : [];

    /// <summary><paramref name="fill"/> gives matrix k × neighbours + b, column by column.</summary>
    public static void AddOverlaps(
        this HeldSeed seed, (int Bands, int Points, int Neighbours) counts, Func<WinFile, int, int, (int To, Int3 Shift)> link,
        Action<long, Span<Complex>> fill) =>
        seed.States[".mmn"] = win =>
            new HeldEntries("the overlaps", counts, (long)counts.Points * counts.Neighbours, (entry, indices, values) =>
        {
            var (k, b) = Math.DivRem((int)entry, counts.Neighbours);
            var (to, shift) = link(win, k, b);
            ((ReadOnlySpan<int>)[k + 1, to + 1, shift.X, shift.Y, shift.Z]).CopyTo(indices);
            fill(entry, MemoryMarshal.Cast<double, Complex>(values));
        });

    public static void AddEnergies(this HeldSeed seed, int bands, int points, Func<long, double> energy) =>
        seed.States[".eig"] = _ => new HeldEntries("the energies", default, (long)bands * points, (entry, indices, values) =>
            (indices[0], indices[1], values[0]) = ((int)(entry % bands) + 1, (int)(entry / bands) + 1, energy(entry)));

    /// <summary><paramref name="element"/> takes the k-point, the band and the orbital.</summary>
    public static void AddProjections(
        this HeldSeed seed, (int Bands, int Points, int Orbitals) counts, Func<int, int, int, Complex> element) =>
        seed.States[".amn"] = _ => new HeldEntries(
            "the projections", counts, (long)counts.Bands * counts.Points * counts.Orbitals, (entry, indices, values) =>
            {
                var (column, m) = Math.DivRem((int)entry, counts.Bands);
                var (k, n) = Math.DivRem(column, counts.Orbitals);
                (indices[0], indices[1], indices[2]) = (m + 1, n + 1, k + 1);
                MemoryMarshal.Cast<double, Complex>(values)[0] = element(k, m, n);
            });

    private static Dictionary<string, string[]> Settings(Data data)
    {
        var settings = Crystal(data.Cell(), data.Triple("grid"), data.Has("kpoints") ? data.Vectors("kpoints") : [], Atoms(data));
        foreach (var line in data.Lines("keywords"))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var value] || !settings.TryAdd(name, value.Split('|')))
                throw new InputException($"Each line of 'keywords' must be NAME = VALUE, for what no array gives, but there is '{line}'.");
        }

        return settings;
    }

    private static (int To, Int3 Shift) Link(KPointList points, int k, Int3 step)
    {
        var (to, size) = (points.ListedIndex(points.Grid.Neighbour(points.GridIndex(k), step)), points.Grid.Size);
        var beyond = points.Place(k) + step - points.Place(to);
        return (to, new(beyond.X / size.X, beyond.Y / size.Y, beyond.Z / size.Z));
    }
}
