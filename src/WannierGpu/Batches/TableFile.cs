using System.Buffers;
using System.Globalization;
using System.Text;

namespace WannierGpu.Batches;

/// <summary>The table as CSV (RFC 4180, UTF-8). Scripts read it by its columns' names, which must never change.</summary>
internal sealed class TableFile(string path, BatchTable table)
{
    private const string Signature = "seed,status,";

    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t\"\r\n");

    private static readonly Column[] Columns =
    [
        new("seed", (seed, _) => seed.Name),
        new("status", (_, row) => row.StatusName),
        new("spread", (_, row) => row.Spread),
        new("spread_invariant", (_, row) => row.Invariant),
        .. Enumerable.Range(0, 3).Select(n => new Column($"chern_{n + 1}", (_, row) => row.Chern?[n])),
        .. Enumerable.Range(0, 4).Select(n => new Column(n == 0 ? "z2" : $"z2_{n}", (_, row) => n < row.Z2?.Count ? row.Z2[n] : null)),
        new("num_wann", (_, row) => row.Functions),
        new("converged", (_, row) => row.Converged),
        new("evaluations", (_, row) => row.Evaluations),
        new("seconds", (_, row) => row.Seconds),
        new("skipped", (_, row) => row.Skipped),
        new("device", (_, row) => row.Device),
        new("rank", (seed, _) => seed.Rank),
        new("folder", (_, row) => row.Folder),
        new("message", (_, row) => row.Message),
        new("band_error_mev", (_, row) => row.BandError),
    ];

    /// <summary>Replaces an earlier table, and nothing else, by one whose seeds are pending. So a fault shows early.</summary>
    public void Begin() => Guard(() =>
    {
        if (FileStamp.Of(path)?.Length > 0
            && File.ReadLines(path).FirstOrDefault()?.StartsWith(Signature, StringComparison.Ordinal) != true)
        {
            throw new InputException($"{path} is not the table of an earlier batch, and would be overwritten. Name another with --table.");
        }

        Write();
    });

    /// <summary>Writes the rows so far, if it can.</summary>
    public void Update() => FileFault.Tolerate(Write);

    public void Finish() => Guard(Write);

    private static string Cell(object? value) => value switch
    {
        string text => Text(text),
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>
    /// A spreadsheet runs a cell that starts like a formula, even in quotes, unless an apostrophe comes first. Some split at semicolons
    /// and tabs, so those are quoted too.
    /// </summary>
    private static string Text(string text)
    {
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
            text = "'" + text;
        return text.AsSpan().ContainsAny(Separators) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private void Write()
    {
        var text = new StringBuilder().AppendJoin(',', Columns.Select(column => column.Name)).Append("\r\n");
        foreach (var seed in table.Seeds)
        {
            var row = table[seed.Index];
            text.AppendJoin(',', Columns.Select(column => Cell(column.Value(seed, row)))).Append("\r\n");
        }

        WholeFile.Write(path, Encoding.UTF8.GetBytes(text.ToString()));
    }

    private void Guard(Action write)
    {
        try
        {
            write();
        }
        catch (Exception e) when (FileFault.Is(e))
        {
            throw new InputException($"{path}: the table cannot be written ({e.Message.TrimEnd('.')}). Name another with --table.", e);
        }
    }

    private sealed record Column(string Name, Func<BatchSeed, BatchRow, object?> Value);
}
