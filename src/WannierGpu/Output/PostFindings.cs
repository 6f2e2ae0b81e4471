namespace WannierGpu.Output;

/// <summary>Values along an axis. A curve with no name is one of a family, such as the bands.</summary>
internal sealed record Curve(string? Name, IReadOnlyList<double> X, IReadOnlyList<double> Y);

/// <summary>One pair of axes of the report of post.</summary>
internal sealed record Plot(string Title, string XTitle, string YTitle, IReadOnlyList<Curve> Curves)
{
    /// <summary>For a path, the named points along it.</summary>
    public IReadOnlyList<PathTick>? Ticks { get; init; }

    /// <summary>For a slice, whose axes run from 0 to 1: values at [column, row], and the bands less the Fermi energy.</summary>
    public (double[,]? Map, IReadOnlyList<double[,]> Bands)? Slice { get; init; }

    /// <summary>Some of a spectrum's functions, each named by what follows its last underscore.</summary>
    public static Plot Of(string title, string x, string y, Spectrum spectrum, params IEnumerable<string> names)
    {
        double[] energies = [.. Enumerable.Range(0, spectrum.Energies.Count).Select(n => spectrum.Energies[n])];
        return new(title, x, y, [.. names.Select(name => new Curve(name[(name.LastIndexOf('_') + 1)..], energies, spectrum[name]))]);
    }
}

/// <summary>The plots of one result. They are made only if there is a report.</summary>
internal sealed record PlotGroup(string Title, string Caption, Func<IEnumerable<Plot>> Plots);

/// <summary>What the tasks of post have to tell, beside their own files.</summary>
internal sealed class PostFindings(string seed, string source)
{
    public string Seed => seed;

    /// <summary>What was interpolated, in words.</summary>
    public string Source => source;

    public List<string> Warnings { get; } = [];

    public List<string> Notes { get; } = [];

    public List<PlotGroup> Groups { get; } = [];

    /// <summary>The parts of the .wpout that scripts look for.</summary>
    public List<Action<ColumnWriter>> Blocks { get; } = [];

    /// <summary>SEED.wpout.</summary>
    public void WriteLog(ColumnWriter text, IReadOnlyList<StageTime> times)
    {
        text.Line(Provenance.Header).Line().Text(" ").Line(source).Line();
        Warnings.ForEach(warning => text.Text(" Warning: ").Line(warning));
        Notes.ForEach(note => text.Text(" ").Line(note));
        Blocks.ForEach(block => block(text.Line()));
        text.Line();
        foreach (var time in times)
            text.Text(" Time for ").Text(time.Stage, 16).Fixed(time.Seconds, 12, 3).Line(" (sec)");
        text.Text(" Total Execution Time", 26).Fixed(StageTime.Total(times), 12, 3).Line(" (sec)").Line()
            .Line(" All done: postw90 exiting");
    }
}
