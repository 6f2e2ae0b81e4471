namespace WannierGpu.Output;

/// <summary>Wannier90's files of a band structure.</summary>
internal static class BandWriter
{
    /// <summary>The space above and below the bands in a plot, in eV.</summary>
    private const double Margin = 1;

    /// <summary>SEED_band.dat: distance, energy and any weight, a block for each band.</summary>
    public static void WriteEnergies(ColumnWriter text, BandStructure bands)
    {
        for (var n = 0; n < bands.Bands; n++)
        {
            for (var i = 0; i < bands.Energies.Count; i++)
            {
                text.Exponential(bands.Path.Points[i].Distance, 16, 8).Exponential(bands.Energies[i][n], 16, 8);
                (bands.Weights is { } weights ? text.Exponential(weights[i][n], 16, 8) : text).Line();
            }

            text.Line("  ");
        }
    }

    /// <summary>SEED_band.kpt: the points, with weights, for a first-principles code to compare on.</summary>
    public static void WritePoints(ColumnWriter text, BandPath path)
    {
        text.Integer(path.Points.Count, 12).Line();
        foreach (var point in path.Points)
            text.Fixed(point.K, 12, 6).Line("   1.0");
    }

    /// <summary>SEED_band.labelinfo.dat: the name, number, distance and position of each labelled point.</summary>
    public static void WriteLabels(ColumnWriter text, BandPath path)
    {
        for (var i = 0; i < path.Points.Count; i++)
        {
            if (path.Points[i] is { Label: { } label } point)
                text.Text(label, 23).Integer(i + 1, 10).Fixed(point.Distance, 21, 10).Fixed(point.K, 18, 10).Line();
        }
    }

    /// <summary>SEED_band.gnu: a gnuplot script for the file <paramref name="data"/>, which may colour it by the weights.</summary>
    public static void WriteScript(ColumnWriter text, BandStructure bands, string data, bool coloured = false)
    {
        var (ticks, bottom, top) = (bands.Path.Ticks, bands.Lowest - Margin, bands.Highest + Margin);
        text.Line("set style data dots").Line("set nokey");
        text.Text("set xrange [0:").Fixed(ticks[^1].Distance, 8, 5).Line("]");
        text.Text("set yrange [").Fixed(bottom, 9, 5).Text(" :").Fixed(top, 9, 5).Line("]");
        foreach (var tick in ticks.Skip(1).SkipLast(1))
        {
            text.Text("set arrow from ").Fixed(tick.Distance, 8, 5).Text(",").Fixed(bottom, 10, 5);
            text.Text(" to ").Fixed(tick.Distance, 8, 5).Text(",").Fixed(top, 10, 5).Line(" nohead");
        }

        text.Text("set xtics (");
        for (var i = 0; i < ticks.Count; i++)
            text.Text(Quoted(ticks[i].Label)).Fixed(ticks[i].Distance, 9, 5).Text(i + 1 < ticks.Count ? "," : ")");
        text.Line().Text(" plot ").Text(Quoted(data)).Line(coloured ? " using 1:2:3 with points pointtype 7 pointsize 0.5 palette" : "");
    }

    /// <summary>SEED_band.agr: a project for Grace, with the data in it.</summary>
    public static void WriteGrace(ColumnWriter text, BandStructure bands)
    {
        var ticks = bands.Path.Ticks;
        text.Text("#").Line(Provenance.Header).Line("@version 50113").Line("@with g0").Line("@    world xmin 0.00");
        text.Text("@    world xmax ").Fixed(ticks[^1].Distance, 10, 5).Line();
        text.Text("@    world ymin ").Fixed(bands.Lowest - Margin, 10, 5).Line();
        text.Text("@    world ymax ").Fixed(bands.Highest + Margin, 10, 5).Line();
        text.Line("@    yaxis  label \"Energy (eV)\"").Line("@    xaxis  tick major grid on").Line("@    xaxis  tick spec type both");
        text.Line($"@    xaxis  tick spec {ticks.Count}");
        foreach (var (n, (distance, label)) in ticks.Index())
        {
            text.Text($"@    xaxis  tick major {n},").Fixed(distance, 11, 5).Line();
            text.Line($"@    xaxis  ticklabel {n},\"{(label is "G" or "Γ" ? "\\xG\\0" : label.Replace('"', '\''))}\"");
        }

        for (var n = 0; n < bands.Bands; n++)
        {
            text.Line($"@    s{n} line color 1").Line($"@target G0.S{n}").Line("@type xy");
            for (var i = 0; i < bands.Energies.Count; i++)
                text.Exponential(bands.Path.Points[i].Distance, 16, 8).Exponential(bands.Energies[i][n], 16, 8).Line();
            text.Line("&");
        }
    }

    /// <summary>
    /// Between double quotes gnuplot would run what stands in backticks, and read backslashes as escapes; between single ones it does
    /// neither.
    /// </summary>
    private static string Quoted(string name) =>
        name.AsSpan().ContainsAny("\"`\\") ? $"'{name.Replace("'", "''", StringComparison.Ordinal)}'" : $"\"{name}\"";
}
