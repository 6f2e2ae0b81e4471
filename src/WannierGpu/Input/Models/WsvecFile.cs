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
        var line = file.ReadLineAfterTitle(Entry);
        do
        {
            line.Indices(index, Entry);
            line.End(Entry);
            var r = HoppingTable.Vector(line, index);
            if (Math.Max(index[3], index[4]) > hoppings.Orbitals)
                throw line.Error($"the Hamiltonian has no element ({index[3]}, {index[4]}) at R = {r}. {advice}");

            // A vector that the Hamiltonian lacks had only zeros.
            var (at, element) = (hoppings.Find(r), hoppings.Element(line, index[3], index[4]));
            if (at >= 0 && seen[at * size + element])
                throw line.Error($"element ({index[3]}, {index[4]}) at R = {r} is given twice.");
            if (at >= 0)
                seen[at * size + element] = true;

            line = file.ReadLine(Images);
            var images = line.Integer(Images, 1, MaxImages);
            line.End(Images);
            for (var image = 0; image < images; image++)
            {
                line = file.ReadLine(Shift);
                line.Indices(index[..3], Shift);
                line.End(Shift);
                var shifted = r + HoppingTable.Vector(line, index);
                if (at >= 0)
                    folded[folded.FindOrAdd(shifted, line.Number)][element] += hoppings[at][element] / images;
            }
        }
        while (file.TryReadLine(out line));

        for (var n = 0; n < seen.Length; n++)
        {
            if (!seen[n] && hoppings[n / size][n % size] != 0)
                throw file.Error($"the shifts of some hoppings are missing, so the file is truncated or of another run. {advice}");
        }

        folded.RequireHermitian($"That is after this file's shifts. {advice}");
        return folded;
    }
}
