using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace WannierGpu.Native;

/// <summary>The values of wanniergpu_type.</summary>
internal enum ArrayType
{
    Real,
    Complex,
    Text,
}

/// <summary>The named arrays of a wanniergpu_data. A number is an array of rank 0. They are pinned, so that C may keep a pointer.</summary>
internal sealed class Data : IDisposable
{
    /// <summary>In a shape that is asked for, any length.</summary>
    public const int Any = -1;

    private readonly Dictionary<string, (ArrayType Type, int[] Shape, Array Values)> _arrays = [];
    private readonly List<Array> _replaced = [];

    public CancellationTokenSource Cancellation { get; } = new();

    /// <summary>What the task wannierise found, for a later one.</summary>
    public WannierResult? Result { get; set; }

    public (ArrayType Type, int[] Shape, Array Values) this[string name] =>
        _arrays.TryGetValue(name, out var array) ? array : throw new InputException($"'{name}' is needed, but is not given.");

    public bool Has(string name) => _arrays.ContainsKey(name);

    public Span<double> NewReals(string name, params int[] shape) => Add<double>(name, ArrayType.Real, shape);

    public Span<Complex> NewComplexes(string name, params int[] shape) => Add<Complex>(name, ArrayType.Complex, shape);

    public void Put(string name, IReadOnlyList<double> values, params int[] shape)
    {
        var target = NewReals(name, shape);
        for (var n = 0; n < target.Length; n++)
            target[n] = values[n];
    }

    /// <summary>An array whose last index is the vectors' own.</summary>
    public void Put(string name, IReadOnlyList<Vec3> vectors, params int[] shape)
    {
        var target = MemoryMarshal.Cast<double, Vec3>(NewReals(name, [.. shape, 3]));
        for (var n = 0; n < target.Length; n++)
            target[n] = vectors[n];
    }

    public void Put(string name, string text) =>
        Encoding.UTF8.GetBytes(text, Add<byte>(name, ArrayType.Text, [Encoding.UTF8.GetByteCount(text) + 1]));

    public string Text(string name) => this[name] is (ArrayType.Text, _, byte[] bytes)
        ? Encoding.UTF8.GetString(bytes.AsSpan(..^1))
        : throw new InputException($"'{name}' must be text.");

    /// <summary>None if the text is not given.</summary>
    public string[] Lines(string name) => Has(name) ? Text(name).Split('\n', StringSplitOptions.RemoveEmptyEntries) : [];

    public double? Number(string name) => Has(name) ? Reals(name)[0] : null;

    public int? Integer(string name) => Has(name) ? Integers(name)[0] : null;

    public double[] Reals(string name, params int[] shape) =>
        Shaped(name, shape) as double[] is { } values && Array.TrueForAll(values, double.IsFinite)
        ? values
        : throw new InputException($"'{name}' must be real and finite.");

    public Complex[] Complexes(string name, params int[] shape) =>
        (Shaped(name, shape) as Complex[] ?? Array.ConvertAll(Reals(name, shape), x => (Complex)x)) is var values
        && Array.TrueForAll(values, Complex.IsFinite) ? values : throw new InputException($"'{name}' must be finite.");

    public int[] Integers(string name, params int[] shape) => Array.ConvertAll(Reals(name, shape), x =>
        Math.Abs(x) <= 1e9 && x == Math.Round(x) ? (int)x : throw new InputException($"'{name}' must be whole numbers, but has {x}."));

    public Vec3[] Vectors(string name, int count = Any) => MemoryMarshal.Cast<double, Vec3>(Reals(name, count, 3)).ToArray();

    public Int3[] Steps(string name) => MemoryMarshal.Cast<int, Int3>(Integers(name, Any, 3)).ToArray();

    public Int3 Triple(string name) => MemoryMarshal.Cast<int, Int3>(Integers(name, 3))[0];

    public UnitCell Cell()
    {
        var rows = Vectors("cell", 3);
        return new(rows[0], rows[1], rows[2]);
    }

    public void Dispose() => Cancellation.Dispose();

    private Array Shaped(string name, int[] shape)
    {
        static string Describe(int[] shape) => $"({string.Join(", ", shape.Select(length => length == Any ? "any" : $"{length}"))})";
        var (type, found, values) = this[name];
        return type != ArrayType.Text && found.Length == shape.Length
            && shape.Zip(found).All(pair => pair.First == Any || pair.First == pair.Second)
            ? values
            : throw new InputException(
                $"'{name}' must be numbers of shape {Describe(shape)}, but "
                + $"{(type == ArrayType.Text ? "is text" : "has shape " + Describe(found))}.");
    }

    private T[] Add<T>(string name, ArrayType type, int[] shape)
        where T : unmanaged
    {
        var length = shape.Aggregate(1.0, (product, side) => product * side);
        MemoryBudget.Require(length * Unsafe.SizeOf<T>(), $"'{name}'");
        var values = length <= Array.MaxLength
            ? GC.AllocateArray<T>((int)length, pinned: true)
            : throw new InputException($"'{name}' has more than {Array.MaxLength} elements.");
        if (_arrays.TryGetValue(name, out var old))
            _replaced.Add(old.Values);
        _arrays[name] = (type, shape, values);
        return values;
    }
}
