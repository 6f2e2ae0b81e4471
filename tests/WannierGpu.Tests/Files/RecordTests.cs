using System.Runtime.InteropServices;
using WannierGpu.Files;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Files;

public class RecordTests
{
    /// <summary>The integers 1 to 5 in parts of 8 bytes, and an empty record, laid out as gfortran's manual says.</summary>
    private static readonly int[] Split = [-8, 1, 2, 8, -8, 3, 4, -8, 4, 5, -4, 0, 0];

    [Fact]
    public void A_long_record_is_written_in_parts_with_the_signs_of_gfortran()
    {
        using var stream = new MemoryStream();
        var writer = new RecordWriter(stream, maxPart: 8);
        writer.Record(MemoryMarshal.AsBytes([1, 2, 3, 4, 5]));
        writer.Begin(0);
        writer.Flush();

        Assert.Equal(Split, MemoryMarshal.Cast<byte, int>(stream.ToArray()).ToArray());
    }

    [Fact]
    public void A_record_in_parts_is_read_as_one()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["x"], MemoryMarshal.AsBytes<int>(Split));
        using var reader = new RecordReader(InputFile.Open(scratch["x"]), "is not ours");

        Assert.Equal([1, 2, 3, 4, 5], reader.Record<int>(5, "five"));
        Assert.Empty(reader.Record<int>(0, "none"));
    }
}
