using WannierGpu.Input.Win;

namespace WannierGpu.Input.Setup;

/// <summary>use_ss_functional and the slwf_ keywords.</summary>
internal static class ObjectiveSettings
{
    public static Objective From(WinFile win)
    {
        var (text, usual) = (win.Text, new Objective { IsStengelSpaldin = win.Text.Flag("use_ss_functional") });

        // As in Wannier90, there is no constraint unless some functions are left out.
        if (text.Integer("slwf_num", 1, win.NumWann) is not { } count || count == win.GivenNumWann)
            return usual;
        if (!text.Flag("slwf_constrain"))
            return usual with { Functions = count };
        if (usual.IsStengelSpaldin)
            throw win.Error("slwf_constrain", "slwf_constrain cannot be combined with use_ss_functional. Leave out one of them.");
        return new Objective { Functions = count, Centres = Centres(win, count), Stiffness = text.NonNegative("slwf_lambda") ?? 1 };
    }

    /// <summary>Those of slwf_centres, and otherwise the sites of the projections.</summary>
    private static Vec3[] Centres(WinFile win, int count)
    {
        const string What = "the number of a function and its centre in lattice vectors";
        var (orbitals, centres) = (ProjectionsBlock.Read(win), new Vec3?[win.NumWann]);
        for (var n = 0; n < count && orbitals.Count > 0; n++)
            centres[n] = orbitals[win.SelectProjections.Count > 0 ? win.SelectProjections[n] - 1 : n].Site;
        foreach (var line in win.Text.Block("slwf_centres")?.Lines ?? [])
        {
            var fields = line.Fields();
            centres[fields.Integer(What, 1, win.NumWann) - 1] = fields.Vector(What);
            fields.End(What);
        }

        return Array.ConvertAll(centres[..count], centre => win.Cell.ToCartesian(
            centre ?? throw win.Error("slwf_constrain", "slwf_constrain needs projections, or a line of slwf_centres for each function.")));
    }
}
