using System.Buffers.Binary;
using System.Runtime.InteropServices;
using WannierGpu.Formats.Reading;

namespace WannierGpu.Formats.Plots;

/// <summary>A UNK file as Fortran's sequential records, each between two copies of its length in bytes.</summary>
internal sealed class UnformattedUnkFile(string path, bool bigEndian) : UnkFile
{
    private readonly InputFile _file = InputFile.Open(path);

    public override string Path => _file.Path;

    private bool Swapped => bigEndian == BitConverter.IsLittleEndian;

    public override void Dispose() => _file.Dispose();

    protected override void ReadHeader()
    {
        Span<int> header = stackalloc int[HeaderIntegers];
        ReadRecord(MemoryMarshal.AsBytes(header), "the header");
        if (Swapped)
            BinaryPrimitives.ReverseEndianness(header, header);
        if (sizeof(double) * Accept(header, null) > _file.MaxLength)
            throw Error($"the file is too short for {Bands} bands on the mesh {Mesh}. It is truncated, or not in double precision.");
    }

    protected override void ReadNumbers(Span<double> numbers, string what)
    {
        ReadRecord(MemoryMarshal.AsBytes(numbers), what);
        if (Swapped)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<double, long>(numbers), MemoryMarshal.Cast<double, long>(numbers));
        foreach (var number in numbers)
        {
            if (!(Math.Abs(number) <= Limits.Magnitude))
                throw Error(FormattableString.Invariant($"{what} holds the value {number}. The calculation that wrote the file failed."));
        }
    }

    private void ReadRecord(Span<byte> bytes, string what)
    {
        ReadLength(bytes.Length, what);
        Fill(bytes, what);
        ReadLength(bytes.Length, what);
    }

    private void ReadLength(int expected, string what)
    {
        Span<byte> marker = stackalloc byte[sizeof(int)];
        Fill(marker, what);
        var found = bigEndian ? BinaryPrimitives.ReadInt32BigEndian(marker) : BinaryPrimitives.ReadInt32LittleEndian(marker);
        if (found != expected)
            throw Error($"the record of {what} should have {expected} bytes, but its length reads {found}. The file is damaged.");
    }

    private void Fill(Span<byte> bytes, string what)
    {
        if (_file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw Error($"the file ends inside {what}. It is truncated: did the job that wrote it finish?");
    }

    private InputException Error(string cause) => new(Path, null, cause);
}
