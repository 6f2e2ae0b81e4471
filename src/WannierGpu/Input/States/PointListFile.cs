namespace WannierGpu.Input.States;

/// <summary>SEED_geninterp.kpt: a comment, the kind of coordinates, a count, and an index and a k-point on each line.</summary>
/// <param name="Comment">The first line.</param>
/// <param name="Indices">Any integers, which the output repeats.</param>
/// <param name="Points">In reciprocal vectors.</param>
internal sealed record PointListFile(string Comment, int[] Indices, Vec3[] Points)
{
    private const string Kind = "the kind of coordinates (crystal, frac, cart or abs)", Count = "the number of k-points";
    private const string Entry = "an index and three coordinates";

    public static PointListFile Read(string path, UnitCell cell)
    {
        using var file = TextFile.OpenEdited(path);

        // The comment may be blank, so the kind is the last line before the count.
        var (comment, kind, at) = ("", file.ReadLine(Kind).Text, 1L);
        var line = file.ReadLine(Kind);
        if (!line.StartsWithNumber)
        {
            (comment, kind, at) = (kind, line.Text, line.Number);
            line = file.ReadLine(Count);
        }

        bool Says(string word) => kind.Split('!', '#')[0].Contains(word, StringComparison.OrdinalIgnoreCase);
        var cartesian = !Says("crystal") && !Says("frac");
        if (cartesian && !Says("cart") && !Says("abs"))
            throw new InputException(file.Path, at, $"expected {Kind}, but found '{TextLine.Printable(kind)}'.");
        line = line.WithoutComment();
        var count = line.Integer(Count, 1, KGrid.MaxCount);
        line.End(Count);
        file.RequireRoom(line.Number, 4.0 * count, 28.0 * count, $"{count} k-points");

        var (indices, points) = (new int[count], new Vec3[count]);
        for (var n = 0; n < count; n++)
        {
            do
                line = file.ReadLine($"k-point {n + 1} of {count}").WithoutComment();
            while (line.AtEnd);
            indices[n] = line.Integer(Entry);
            var k = line.Vector(Entry);
            points[n] = cartesian ? 1 / Math.Tau * new Vec3(k.Dot(cell[0]), k.Dot(cell[1]), k.Dot(cell[2])) : k;
        }

        while (file.TryReadLine(out line))
        {
            if (!line.WithoutComment().AtEnd)
                throw line.Error($"there are more k-points than the {count} that the file announces.");
        }

        return new(comment, indices, points);
    }
}
