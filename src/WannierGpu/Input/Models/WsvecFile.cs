namespace WannierGpu.Input.Models;

/// <summary>Reads a _wsvec.dat: for each R, m and n, the shifts T that bring function n at R + T nearest to function m.</summary>
internal static class WsvecFile
{
    /// <summary>Images at one distance: 8 at the corner of a cubic cell, and never more than the 48 of a full star.</summary>
    private const int MaxImages = 48;

    /// <summary>The table in which each H(R)ₘₙ is shared equally among its R + T.</summary>
    public static HoppingTable Fold(string path, HoppingTable hoppings)
    {
        const string Entry = "R and two orbitals", Images = "the number of shifts", Shift = "the three integers of a shift";
        using var file = TextFile.Open(path);
        var advice = $"Was it written together with {hoppings.Path}? Remove it to do without.";
        var folded = new HoppingTable(file.Path, hoppings.Orbitals);
        var size = hoppings.Orbitals * hoppings.Orbitals;
        var seen = new bool[hoppings.Count * size];
        Span<int> index = stackalloc int[5];
        for (var entry = 0; entry < seen.Length; entry++)
        {
            var line = entry == 0 ? file.ReadLineAfterTitle(Entry)
                : file.TryReadLine(out var next) ? next
                : throw file.Truncated($"entry {entry + 1} of the {seen.Length} that {hoppings.Path} has");
            line.Indices(index, Entry);
            line.End(Entry);
            var r = HoppingTable.Vector(line, index);
            var at = hoppings.Find(r);
            if (at < 0 || Math.Max(index[3], index[4]) > hoppings.Orbitals)
                throw line.Error($"the Hamiltonian has no element ({index[3]}, {index[4]}) at R = {r}. {advice}");

            var element = hoppings.Element(line, index[3], index[4]);
            if (seen[at * size + element])
                throw line.Error($"element ({index[3]}, {index[4]}) at R = {r} is given twice.");
            seen[at * size + element] = true;

            line = file.ReadLine(Images);
            var images = line.Integer(Images, 1, MaxImages);
            line.End(Images);
            for (var image = 0; image < images; image++)
            {
                line = file.ReadLine(Shift);
                line.Indices(index[..3], Shift);
                line.End(Shift);
                folded[folded.FindOrAdd(r + HoppingTable.Vector(line, index), line.Number)][element] += hoppings[at][element] / images;
            }
        }

        file.RequireEnd($"the {seen.Length} entries that {hoppings.Path} has");
        folded.RequireHermitian($"That is after this file's shifts. {advice}");
        return folded;
    }
}
