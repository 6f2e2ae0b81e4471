namespace WannierGpu.Files;

/// <summary>
/// Fortran's unformatted sequential records, as gfortran and ifort write them: the length in 32 bits, the bytes, and the length again.
/// A longer record is split. The leading length of a part is negated if another follows, and the trailing one if another came before.
/// </summary>
/// <remarks>Values become bytes through pointers, since the generic casts of spans are not precompiled and every run comes here.</remarks>
internal sealed unsafe class RecordWriter(Stream stream, int maxPart = RecordWriter.MaxPart)
{
    /// <summary>gfortran's longest sub-record.</summary>
    private const int MaxPart = int.MaxValue - 8;

    /// <summary>Few system calls, and small enough to stay in the cache and off the large object heap.</summary>
    private readonly byte[] _buffer = new byte[1 << 16];

    private int _used;
    private long _afterPart;
    private int _leftInPart;
    private int _trailer;

    /// <summary>A whole record.</summary>
    public void Record(ReadOnlySpan<byte> bytes)
    {
        Begin(bytes.Length);
        Append(bytes);
    }

    /// <summary>A record of one integer or logical.</summary>
    public void Record(int value) => Record(new ReadOnlySpan<byte>(&value, sizeof(int)));

    /// <summary>A record of reals.</summary>
    public void Record(double[] values)
    {
        Begin((long)values.Length * sizeof(double));
        foreach (var value in values)
            Append(value);
    }

    /// <summary>Starts a record, which ends by itself when <paramref name="length"/> bytes have been appended.</summary>
    public void Begin(long length)
    {
        _afterPart = length;
        BeginPart(isFirst: true);
        if (length == 0)
            Put(0);
    }

    public void Append(int value) => Append(new ReadOnlySpan<byte>(&value, sizeof(int)));

    public void Append(double value) => Append(new ReadOnlySpan<byte>(&value, sizeof(double)));

    public void Append(Vec3 value) => Append(new ReadOnlySpan<byte>(&value, sizeof(Vec3)));

    public void Append(Int3 value) => Append(new ReadOnlySpan<byte>(&value, sizeof(Int3)));

    public void Append(Span<Complex> matrix)
    {
        fixed (Complex* first = &matrix[0])
            Append(new ReadOnlySpan<byte>(first, checked(matrix.Length * sizeof(Complex))));
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (_leftInPart == 0)
                throw new InvalidOperationException("The record is longer than was announced.");

            var count = Math.Min(bytes.Length, _leftInPart);
            Put(bytes[..count]);
            bytes = bytes[count..];
            _leftInPart -= count;
            if (_leftInPart > 0)
                return;

            Put(_trailer);
            if (_afterPart > 0)
                BeginPart(isFirst: false);
        }
    }

    public void Flush()
    {
        stream.Write(_buffer, 0, _used);
        _used = 0;
    }

    private void BeginPart(bool isFirst)
    {
        _leftInPart = (int)Math.Min(_afterPart, maxPart);
        _afterPart -= _leftInPart;
        _trailer = isFirst ? _leftInPart : -_leftInPart;
        Put(_afterPart > 0 ? -_leftInPart : _leftInPart);
    }

    private void Put(int marker) => Put(new ReadOnlySpan<byte>(&marker, sizeof(int)));

    private void Put(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > _buffer.Length - _used)
            Flush();
        if (bytes.Length > _buffer.Length)
        {
            stream.Write(bytes);
            return;
        }

        bytes.CopyTo(_buffer.AsSpan(_used));
        _used += bytes.Length;
    }
}
