using WannierGpu.Symmetry;

namespace WannierGpu.Subspaces;

/// <summary>Whether the energies, the windows and the overlaps have the symmetry that they are said to have.</summary>
internal static class SymmetryCheck
{
    /// <summary>An operation that takes more than this share of one state into another ties the two together.</summary>
    private const double Tied = 1e-2;

    /// <summary>In eV: tied states that differ by more are not of one level. A DFT code's noise is a hundred times less.</summary>
    private const double SameLevel = 0.02;

    /// <summary>The overlaps may lack the symmetry by this share of Σ w, and this many Å².</summary>
    private const double Noise = 2e-4, Floor = 0.02;

    /// <summary>
    /// Checks the marks. The last bands of a DFT run are often part of a level whose rest was not computed; those are dropped, and their
    /// number is returned.
    /// </summary>
    /// <exception cref="InputException">An operation does not hold, or a window cuts a level.</exception>
    public static int Levels(SiteSymmetry group, IReadOnlyList<double>? energies, double[] marks, int functions)
    {
        var (bands, dropped) = (group.Bands[0].Rows, 0);
        for (var i = 0; i < group.Irreducible.Length; i++)
        {
            var (from, cut) = (group.Irreducible[i] * bands, new int?[bands]);
            for (var g = 0; g < group.Operations; g++)
                Compare(group, g, i, energies, marks, cut);

            // Only the highest level can have lost its partners to the end of the bands.
            for (var n = 0; n < bands; n++)
            {
                if (cut[n] is not { } g || marks[from + n] < 0)
                    continue;
                var isSpare = marks[from + n] == WindowMarks.Free && WindowMarks.Count(marks.AsSpan(from, bands)).Inside > functions;
                if (!isSpare || energies![from + bands - 1] - energies[from + n] > SameLevel)
                {
                    throw group.Fault(g, i, $"band {n + 1} is taken partly out of the bands. They cut a degenerate level, " +
                        "or the file is of another calculation.");
                }

                dropped++;
                foreach (var images in group.Images)
                    marks[images[i] * bands + n] = WindowMarks.Dropped;
            }
        }

        return dropped;
    }

    /// <summary>For symmetric frames, Σ w M M† between them is symmetric too. It needs no knowledge of how b is rotated.</summary>
    /// <exception cref="InputException">It is not.</exception>
    public static void Overlaps(ResidentSymmetry symmetry, ResidentOverlaps bands, Batch frames)
    {
        using var within = bands.Rotated(frames);
        using var sum = within.NewField(within.Size, within.Size);
        var chain = within.Chain().Fill(sum, 0);
        var overlap = chain.Scratch(within.Size, within.Size);
        for (var b = 0; b < within.Fields.Length; b++)
        {
            var weight = bands.Neighbours.Weights[b];
            chain.Adjoint(within.Fields[b], overlap).MultiplyAdjoint(overlap, overlap, sum, weight, 1)
                .Gather(within.Fields[b], within.Back[b], overlap).MultiplyAdjoint(overlap, overlap, sum, weight, 1);
        }

        chain.Run();
        if (symmetry.Asymmetry(sum) is var (size, g, i) && size > Floor + Noise * bands.Neighbours.TotalWeight)
        {
            throw symmetry.Group.Fault(g, i, FormattableString.Invariant($"the overlaps lack this symmetry, by {size:G2} Å². ")
                + "Write the .dmn, the .mmn and the .amn in one run, on a grid that has the symmetry.");
        }
    }

    private static void Compare(SiteSymmetry group, int g, int i, IReadOnlyList<double>? energies, double[] marks, int?[] cut)
    {
        var (bands, kept) = (cut.Length, new double[2 * cut.Length]);
        var d = group.Bands[g][i];
        for (var at = 0; at < d.Length; at++)
        {
            var (n, m) = Math.DivRem(at, bands);
            var (from, to) = (group.Irreducible[i] * bands + n, group.Images[g][i] * bands + m);
            var share = (d[at] * Complex.Conjugate(d[at])).Real;
            (kept[n], kept[bands + m]) = (kept[n] + share, kept[bands + m] + share);
            if (share <= Tied || (marks[from] < 0 && marks[to] < 0))
                continue;
            if (energies is not null && Math.Abs(energies[from] - energies[to]) is > SameLevel and var gap)
                throw group.Fault(g, i, FormattableString.Invariant($"band {n + 1} is taken to band {m + 1}, which is {gap:G3} eV away."));
            if (marks[from] != marks[to])
                throw group.Fault(g, i, $"band {n + 1} is taken to band {m + 1}, but the edge of a window lies between them. Move it.");
        }

        for (var n = 0; n < kept.Length; n++)
            cut[n % bands] ??= Math.Abs(kept[n] - 1) > Tied ? g : null;
    }
}
