using System.Text;

namespace WannierGpu.Input.Win;

/// <summary>A line of a .win, or the value on it: trimmed, without its comment, in the letter case in which it was typed.</summary>
internal sealed record WinLine(string Path, long Number, string Text)
{
    public TextLine Fields() => new(Encoding.UTF8.GetBytes(Text), Path, Number);

    public InputException Error(string cause) => new(Path, Number, cause);
}

/// <summary>The lines between a begin, on line <paramref name="Number"/>, and its end, without the blank ones.</summary>
internal sealed record WinBlock(string Path, long Number, long End, IReadOnlyList<WinLine> Lines)
{
    public InputException Error(string cause) => new(Path, Number, cause);
}

/// <summary>The syntax of a .win: known keywords with their values as text, and blocks of lines.</summary>
internal sealed class WinText
{
    private const string Separators = " \t=:";

    private readonly Dictionary<string, WinLine> _values = [];
    private readonly Dictionary<string, WinBlock> _blocks = [];

    /// <summary>With <paramref name="only"/>, every other line is passed over, whatever it holds.</summary>
    public WinText(TextFile file, string[]? only = null)
    {
        Path = file.Path;
        while (NextLine(file) is { } line)
        {
            var (name, value) = Split(line.Text);
            var isBlock = name == "begin";
            name = isBlock ? Split(value).Name : name;
            if (only is not null && Array.IndexOf(only, name) < 0)
                continue;
            if (name == "end")
                throw line.Error($"found '{TextLine.Printable(line.Text)}' with no 'begin' before it.");

            Keywords.Require(name, isBlock, line);
            if (LineOf(name) is { } earlier)
                throw line.Error($"{name} is given twice, here and on line {earlier}. Keep one.");

            if (isBlock)
                _blocks[name] = ReadBlock(file, name, line);
            else
                _values[name] = value.Length > 0 ? line with { Text = value } : throw line.Error($"{name} has no value.");
        }
    }

    /// <summary>With no file, but a name for messages.</summary>
    public WinText(string name) => Path = name;

    public string Path { get; }

    /// <summary>
    /// Gives keywords and blocks from a caller, in place of any that were read. They have line 0. One with no text is removed.
    /// </summary>
    public WinText Supply(IEnumerable<KeyValuePair<string, string[]>> settings)
    {
        foreach (var (name, texts) in settings)
        {
            Keywords.Require(name, Keywords.IsBlock(name), new WinLine(Path, 0, name));
            var lines = Array.ConvertAll(texts, text => new WinLine(Path, 0, text.Trim()));
            _ = _values.Remove(name) | _blocks.Remove(name);
            if (lines.Length > 0 && Keywords.IsBlock(name))
                _blocks[name] = new WinBlock(Path, 0, 0, lines);
            else if (lines.Length > 0)
                _values[name] = lines is [{ Text.Length: > 0 } line] ? line : throw Error(name, $"{name} needs one value.");
        }

        return this;
    }

    public WinLine? Value(string keyword) => _values.GetValueOrDefault(keyword);

    public WinBlock? Block(string name) => _blocks.GetValueOrDefault(name);

    /// <summary>Where a keyword or block is given, or null if it is not.</summary>
    public long? LineOf(string name) => Value(name)?.Number ?? Block(name)?.Number;

    public InputException Error(string name, string cause) => new(Path, LineOf(name), cause);

    private static WinBlock ReadBlock(TextFile file, string name, WinLine begin)
    {
        var lines = new List<WinLine>();
        while (NextLine(file) is { } line)
        {
            var (first, rest) = char.IsAsciiLetter(line.Text[0]) ? Split(line.Text) : ("", "");
            if (first == "end" && Split(rest).Name == name)
                return new WinBlock(begin.Path, begin.Number, line.Number, lines);
            if (first is "begin" or "end")
                throw begin.Error($"'begin {name}' has no 'end {name}' before '{TextLine.Printable(line.Text)}' on line {line.Number}.");
            lines.Add(line);
        }

        throw begin.Error($"'begin {name}' has no 'end {name}'. Add it, or check whether the file is truncated.");
    }

    /// <summary>The next line that has more than a comment.</summary>
    public static WinLine? NextLine(TextFile file)
    {
        while (file.TryReadLine(out var line))
        {
            var comment = line.Bytes.IndexOfAny((byte)'!', (byte)'#');
            var bytes = comment < 0 ? line.Bytes : line.Bytes[..comment];
            var text = TextLine.Decode(bytes);

            // Text pasted from a PDF or a web page brings no-break spaces and typographic minus signs, and joined files bring their marks.
            if (!Ascii.IsValid(bytes))
                text = text.Replace('\u00a0', ' ').Replace('\u2212', '-').Replace('\u2013', '-').Replace('\ufeff', ' ');
            text = text.Trim().TrimEnd('\u001a');
            if (text.Length > 0)
                return new WinLine(file.Path, line.Number, text);
        }

        return null;
    }

    private static (string Name, string Value) Split(string text)
    {
        var end = text.AsSpan().IndexOfAny(Separators);
        var name = (end < 0 ? text : text[..end]).ToLowerInvariant();

        // Wannier90 asks for no blank after begin and end, and its own examples have end_unit_cell_cart.
        var marker = name.StartsWith("begin", StringComparison.Ordinal) ? 5 : name.StartsWith("end", StringComparison.Ordinal) ? 3 : 0;
        return marker > 0 && name[marker..].TrimStart('_') is var block && Keywords.IsBlock(block)
            ? (name[..marker], block)
            : (name, text.AsSpan(name.Length).TrimStart(Separators).ToString());
    }
}
