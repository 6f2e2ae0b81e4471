using WannierGpu.Input.Win;

namespace WannierGpu.Output;

/// <summary>SEED_chosen.win: the user's .win with what was chosen filled in, for the programs that read our results.</summary>
internal static class ChosenWin
{
    public static void Write(ColumnWriter text, WinFile win, WannierResult result, double? fermiEnergy)
    {
        var (functions, frozen) = (result.Functions!, result.Entanglement?.Frozen);
        text.Text("! ").Text(Path.GetFileName(win.Path)).Text(" with the choices filled in,").Line(Provenance.Header);
        text.Line(FormattableString.Invariant($"num_wann = {functions.Count}\nnum_bands = {functions.Bands}"));
        if (frozen is not null)
            text.Line(FormattableString.Invariant($"dis_froz_max = {frozen.Max}"));
        text.Line(fermiEnergy is null ? "" : FormattableString.Invariant($"fermi_energy = {fermiEnergy}\n"));

        // Wannier90 refuses projections that are not as many as the functions.
        string[] replaced = ["num_wann", "num_bands", "dis_froz_max", "fermi_energy"];
        string[] unused = ["projections", "select_projections", "use_bloch_phases"];
        var dropped = (win.GivenNumWann != functions.Count ? [.. replaced, .. unused] : replaced).Select(win.LinesOf).ToArray();
        using var file = TextFile.OpenEdited(win.Path);
        for (long next = 1; file.TryReadLine(out var line); next++)
        {
            var number = line.Number;
            for (; next < number; next++)
                text.Line();
            text.Text(dropped.Any(lines => lines.First <= number && number <= lines.Last) ? "! " : "");
            text.Line(TextLine.Decode(line.Bytes).TrimEnd());
        }

        // Wannier90 has no default order for the k-points.
        if (!win.KPoints.IsGenerated)
            return;
        text.Line().Line("begin kpoints");
        foreach (var point in win.KPoints.Points)
            text.Fixed(point, 16, 12).Line();
        text.Line("end kpoints");
    }
}
