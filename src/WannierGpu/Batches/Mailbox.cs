using System.Text.Json;

namespace WannierGpu.Batches;

/// <summary>All that a rank has to tell so far. Each letter replaces the last, so any but the final one may be lost.</summary>
/// <param name="Rank">Who wrote it.</param>
/// <param name="Token">A name that no other process, of this launch or of an earlier one, has chosen.</param>
/// <param name="IsFinal">Whether the rank has stopped working.</param>
/// <param name="Rows">Its rows, by their place in the table.</param>
internal sealed record Letter(int Rank, string Token, bool IsFinal, Dictionary<int, BatchRow> Rows);

/// <summary>
/// A hidden folder beside the table, through which the ranks write to rank 0. Rank 0 empties it before it reads anything, and a rank
/// repeats its final letter until that is acknowledged by its token. So nothing that an earlier launch left is believed, and neither
/// clocks nor locks nor a launcher's job number are needed.
/// </summary>
internal sealed class Mailbox
{
    private readonly string _folder;

    /// <summary>Batches of other seeds, such as the tasks of a job array, get other folders.</summary>
    public Mailbox(string table, IEnumerable<BatchSeed> seeds)
    {
        var key = seeds.SelectMany(seed => seed.Name + '\n').Aggregate(0u, (crc, letter) => BitOperations.Crc32C(crc, letter));
        _folder = Path.Join(Path.GetDirectoryName(table), $".{Path.GetFileName(table)}.{key:x8}.ranks");
    }

    public void Empty() => Array.ForEach(Find("*"), path => FileFault.Tolerate(() => File.Delete(path)));

    public void Post(Letter letter) => FileFault.Tolerate(() => WholeFile.Write(
        Path.Combine(_folder, $"{letter.Rank}.letter"), JsonSerializer.SerializeToUtf8Bytes(letter, BatchJson.Default.Letter)));

    /// <summary>Takes out the letters that have come, and acknowledges the final ones.</summary>
    public List<Letter> Collect()
    {
        var letters = new List<Letter>();
        foreach (var path in Find("*.letter"))
        {
            FileFault.Tolerate(() =>
            {
                // Once it is renamed, its writer cannot replace it between the reading and the deleting.
                var opened = Path.ChangeExtension(path, "opened");
                File.Move(path, opened, overwrite: true);
                var letter = JsonSerializer.Deserialize(File.ReadAllBytes(opened), BatchJson.Default.Letter) ?? throw new JsonException();
                letters.Add(letter);
                File.Delete(opened);
                if (letter.IsFinal)
                    File.WriteAllBytes(Path.Combine(_folder, $"{letter.Token}.received"), []);
            });
        }

        return letters;
    }

    /// <summary>Whether rank 0 has the final letter. If so, the rank's files are cleared away.</summary>
    public bool TakeAcknowledgement(Letter letter)
    {
        if (Find($"{letter.Token}.received") is not [var path])
            return false;
        FileFault.Tolerate(() => File.Delete(Path.Combine(_folder, $"{letter.Rank}.letter")));
        FileFault.Tolerate(() => File.Delete(path));
        return true;
    }

    /// <summary>Removes the folder if nothing is left in it. The last rank to leave succeeds.</summary>
    public bool TryRemove() => !Directory.Exists(_folder) || FileFault.Tolerate(() => Directory.Delete(_folder));

    /// <summary>Listing a folder makes NFS ask the server, whereas it remembers for a minute that a name was missing.</summary>
    private string[] Find(string pattern)
    {
        string[] paths = [];
        if (Directory.Exists(_folder))
            FileFault.Tolerate(() => paths = Directory.GetFiles(_folder, pattern));
        return paths;
    }
}
