namespace WannierGpu.Input.States;

/// <summary>
/// A .mmn, .amn or .eig: perhaps a title and three counts, and then entries of some integers and some reals. It is text, or a Fortran
/// stream of 4-byte integers and doubles, as WannierIO.jl writes it.
/// </summary>
internal abstract class EntryFile : IDisposable
{
    public abstract string Path { get; }

    /// <summary>The number of the line or entry that was read last.</summary>
    public long Place { get; protected set; }

    public static EntryFile Open(string path, bool hasHeader)
    {
        var file = InputFile.Open(path);
        try
        {
            return StreamEntries.Fits(file.Head, hasHeader) ? new StreamEntries(file) : new TextEntries(new TextFile(file, edited: false));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The counts after the title. Some programs add further numbers, which Wannier90 passes over too.</summary>
    public abstract (int, int, int) ReadCounts(string what);

    public abstract bool TryRead(Span<int> indices, Span<double> values, string what);

    /// <summary>Refuses counts that promise more numbers than the file has room for, or more bytes than the memory.</summary>
    public abstract void RequireRoom(double numbers, double bytes, string what);

    public abstract void RequireEnd(string what);

    public abstract InputException Truncated(string what);

    public abstract InputException Error(long place, string cause);

    /// <summary>A place, in words.</summary>
    public abstract string Name(long place);

    public abstract void Dispose();

    public InputException Error(string cause) => Error(Place, cause);

    public int InRange(int value, string what, int min, int max) =>
        value >= min && value <= max ? value : throw Error($"{what} is {value}, but must be from {min} to {max}.");
}

internal sealed class TextEntries(TextFile file) : EntryFile
{
    public TextFile Text => file;

    public override string Path => file.Path;

    public override (int, int, int) ReadCounts(string what)
    {
        var line = file.ReadLineAfterTitle(what);
        Place = line.Number;
        return (line.Integer(what), line.Integer(what), line.Integer(what));
    }

    /// <summary>Further columns of numbers, such as OpenMX writes, are passed over.</summary>
    public override bool TryRead(Span<int> indices, Span<double> values, string what)
    {
        if (!file.TryReadLine(out var line))
            return false;
        Place = line.Number;
        line.Indices(indices, what);
        foreach (ref var value in values)
            value = line.Real(what);
        while (!line.AtEnd)
            line.Real($"the line to end after {what}");
        return true;
    }

    public override void RequireRoom(double numbers, double bytes, string what) => file.RequireRoom(Place, numbers, bytes, what);

    public override void RequireEnd(string what) => file.RequireEnd(what);

    public override InputException Truncated(string what) => file.Truncated(what);

    public override InputException Error(long place, string cause) => new(Path, place, cause);

    public override string Name(long place) => $"line {place}";

    public override void Dispose() => file.Dispose();
}
