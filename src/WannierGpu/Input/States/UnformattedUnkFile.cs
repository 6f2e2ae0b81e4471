using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace WannierGpu.Input.States;

/// <summary>A UNK file as Fortran's sequential records, each between two copies of its length in bytes.</summary>
internal sealed class UnformattedUnkFile(string path, bool swapped) : UnkFile
{
    private readonly RecordReader _file = new(InputFile.Open(path), "is not in double precision", swapped);

    public override string Path => _file.Path;

    public override void Dispose() => _file.Dispose();

    protected override void ReadHeader()
    {
        var header = _file.Record<int>(HeaderIntegers, "the header");
        if (swapped)
            BinaryPrimitives.ReverseEndianness(header, header);
        if (sizeof(double) * Accept(header, null) > _file.MaxLength)
            throw _file.Error($"the file is too short for {Bands} bands on the mesh {Mesh}. It is truncated, or not in double precision.");
    }

    protected override void ReadNumbers(Span<double> numbers, string what)
    {
        _file.Begin((long)sizeof(double) * numbers.Length, what);
        _file.Read(numbers);
        if (swapped)
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<double, long>(numbers), MemoryMarshal.Cast<double, long>(numbers));
        foreach (var number in numbers)
        {
            if (!(Math.Abs(number) <= Limits.Magnitude))
                throw _file.Error(FormattableString.Invariant($"{what} holds the value {number}. The calculation that wrote it failed."));
        }
    }
}
