using System.IO.Compression;
using System.Numerics;
using System.Text;
using WannierGpu.Input.States;

namespace WannierGpu.Tests.Input;

/// <summary>UNK files of random numbers on a small mesh with unequal sides. The sum over k does not care that they solve nothing.</summary>
internal sealed record RandomStates(int Bands, string Extension = "1", bool Formatted = false, bool BigEndian = false, bool Packed = false)
{
    public Int3 Mesh { get; init; } = new(4, 5, 3);

    /// <summary>Bands, counted from 1, that the file holds besides the others and that leave their numbers unchanged.</summary>
    public int[] Extra { get; init; } = [];

    public void Write(string folder, int points)
    {
        for (var k = 1; k <= points; k++)
        {
            using var file = File.Create(Path.Combine(folder, $"UNK{k:D5}.{Extension}{(Packed ? ".gz" : "")}"));
            using Stream stream = Packed ? new GZipStream(file, CompressionLevel.Fastest) : file;
            stream.Write(Bytes(k));
        }
    }

    public byte[] Bytes(int k)
    {
        var random = new Random(k);
        int[] header = [Mesh.X, Mesh.Y, Mesh.Z, k, Bands + Extra.Length];
        var records = (
            from band in Enumerable.Range(1, header[4])
            from component in Enumerable.Range(0, Extension == "NC" ? 2 : 1)
            select Enumerable.Range(0, 2 * Mesh.X * Mesh.Y * Mesh.Z).Select(_ => Extra.Contains(band) ? 7 : random.Next(-999, 999) / 512.0)
                .ToArray()).ToList();
        if (Formatted)
        {
            var lines = records.SelectMany(record => record.Chunk(2))
                .Select(z => FormattableString.Invariant($"{z[0],20:E10}{z[1],20:E10}\n"));
            return Encoding.ASCII.GetBytes($" {string.Join(' ', header)}\n{string.Concat(lines)}");
        }

        var body = records.SelectMany(record => Record(record.Select(BitConverter.GetBytes)));
        return [.. Record(header.Select(BitConverter.GetBytes)), .. body];
    }

    /// <summary>A sample and its reader, for <see cref="FuzzTests"/>.</summary>
    public (string, Func<byte[]>, Action<string>) Target(string name) => (name, () => Bytes(1), AssertFinite);

    private static void AssertFinite(string path)
    {
        using var file = UnkFile.Open(path);
        var values = new Complex[file.Points];
        for (var band = 1; band <= file.Bands; band++)
        {
            file.Read(values, band);
            Assert.True(values.All(Complex.IsFinite));
        }
    }

    private IEnumerable<byte> Record(IEnumerable<byte[]> values)
    {
        var length = BitConverter.GetBytes(values.Sum(value => value.Length));
        return values.Prepend(length).Append(length).SelectMany(value => BigEndian ? Enumerable.Reverse(value) : value);
    }
}
