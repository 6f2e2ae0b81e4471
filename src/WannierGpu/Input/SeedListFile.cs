namespace WannierGpu.Input;

/// <summary>
/// A list of seeds, one on each line. A # opens a comment at the start of a line or after a blank. A seed may hold blanks, and may
/// stand in double quotes, as spreadsheets and file managers write it.
/// </summary>
internal static class SeedListFile
{
    public static List<string> Read(string path)
    {
        using var file = TextFile.OpenEdited(path);

        // A pipe, such as /dev/stdin, is in no folder that its seeds could be relative to.
        var (folder, seeds) = (file.IsPipe ? "" : Path.GetDirectoryName(path) ?? "", new List<string>());
        while (file.TryReadLine(out var line))
        {
            // Lists that were joined with cat have a byte-order mark at each seam.
            var text = line.Text.TrimStart('\uFEFF');
            var seed = text.StartsWith('"') ? Unquote(text, line) : BeforeComment(text);
            if (seed.Length > 0)
                seeds.Add(Path.Combine(folder, seed));
        }

        return seeds.Count > 0 ? seeds : throw file.Error("the list names no seed. Give one on each line.");
    }

    private static string Unquote(string text, in TextLine line) =>
        text.IndexOf('"', 1) is > 0 and var end && BeforeComment(text[(end + 1)..]).Length == 0
            ? text[1..end]
            : throw line.Error($"found '{line.Excerpt}', but expected one seed between two double quotes.");

    private static string BeforeComment(string text)
    {
        var end = 0;
        while (end < text.Length && !(text[end] == '#' && (end == 0 || char.IsWhiteSpace(text[end - 1]))))
            end++;
        return text[..end].Trim();
    }
}
