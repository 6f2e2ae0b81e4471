namespace WannierGpu.Input.Models;

/// <summary>H(R)ₘₙ = ⟨m 0|H|n R⟩ in eV while it is read: a matrix, column by column, for each R in order of appearance.</summary>
internal sealed class HoppingTable(string path, int orbitals)
{
    /// <summary>
    /// In eV. Rounding to the six decimals of _hr.dat, or the four of a hand-made model, stays far below this, and a hopping whose
    /// partner is missing or has the wrong sign matters above it.
    /// </summary>
    private const double NonHermitian = 1e-3;

    /// <summary>In eV: twice the last digit of a _hr.dat.</summary>
    private const double Printed = 2e-6;

    /// <summary>The longest component of R: beyond the Wigner–Seitz cell of any grid in use, and safe to add to another.</summary>
    private const int Reach = 1_000_000;

    private readonly Dictionary<Int3, int> _indices = [];
    private readonly List<(Int3 R, long Line, Complex[] Matrix)> _entries = [];

    /// <summary>The file that the table comes from.</summary>
    public string Path => path;

    public int Orbitals => orbitals;

    public int Count => _entries.Count;

    public Complex[] this[int index] => _entries[index].Matrix;

    /// <summary>Three indices of a line as a lattice vector.</summary>
    public static Int3 Vector(in TextLine line, ReadOnlySpan<int> components)
    {
        foreach (var component in components[..3])
            line.InRange(component, "a component of a lattice vector", -Reach, Reach);
        return new Int3(components[0], components[1], components[2]);
    }

    /// <summary>The place in a matrix of the element that two indices of a line name, counting from 1.</summary>
    public int Element(in TextLine line, int m, int n) =>
        line.InRange(m, "the first orbital", 1, orbitals) - 1 + orbitals * (line.InRange(n, "the second orbital", 1, orbitals) - 1);

    /// <summary>The index of <paramref name="r"/>, or −1.</summary>
    public int Find(Int3 r) => _indices.GetValueOrDefault(r, -1);

    /// <summary>The index of <paramref name="r"/>, which gets a matrix of zeros if it is new.</summary>
    public int FindOrAdd(Int3 r, long line)
    {
        if (_indices.TryGetValue(r, out var index))
            return index;

        MemoryBudget.Require(Bytes(orbitals, Count + 1), "the hoppings", path, line);
        _entries.Add((r, line, new Complex[orbitals * orbitals]));
        return _indices[r] = Count - 1;
    }

    /// <summary>The memory for a table, and for the field that it becomes.</summary>
    public static double Bytes(int orbitals, int vectors) => (2 * 16.0 * orbitals * orbitals + 100) * vectors;

    /// <summary>Adds half a multiple of a matrix at R, and its adjoint at −R.</summary>
    public void AddHermitianPart(Int3 r, Complex[] matrix, double scale, long line)
    {
        Complex[] ahead = this[FindOrAdd(r, line)], behind = this[FindOrAdd(-r, line)];
        for (var i = 0; i < matrix.Length; i++)
        {
            ahead[i] += scale / 2 * matrix[i];
            behind[i % orbitals * orbitals + i / orbitals] += scale / 2 * Complex.Conjugate(matrix[i]);
        }
    }

    /// <summary>The Hermitian parts of several tables, over all their vectors.</summary>
    public static LatticeSeries ToSeries(HoppingTable[] tables)
    {
        Int3[] vectors = [.. tables.SelectMany(table => table._entries).SelectMany(entry => (Int3[])[entry.R, -entry.R]).Distinct()];
        return new(vectors, Array.ConvertAll(tables, table =>
        {
            var even = new HoppingTable(table.Path, table.Orbitals);
            Array.ForEach(vectors, r => even.FindOrAdd(r, 0));
            table._entries.ForEach(entry => even.AddHermitianPart(entry.R, entry.Matrix, 1, entry.Line));
            return even.ToField().Hoppings;
        }));
    }

    /// <summary>Divides each matrix by a number that follows from its index and its R.</summary>
    public void Divide(Func<int, Int3, int> divisor)
    {
        for (var at = 0; at < Count; at++)
        {
            double by = divisor(at, _entries[at].R);
            foreach (ref var element in this[at].AsSpan())
                element /= by;
        }
    }

    /// <summary>Whether there are elements, and each that is more than rounding has one at −R that is not zero.</summary>
    public bool HasEveryPartner() => Count > 0 && _entries.All(entry => Enumerable.Range(0, entry.Matrix.Length).All(i =>
        entry.Matrix[i].Magnitude < Printed
        || (Find(-entry.R) is >= 0 and var at && this[at][i % orbitals * orbitals + i / orbitals] != 0)));

    /// <summary>Refuses a table in which H(−R) is not H(R)†. An R that is not listed counts as zero.</summary>
    public void RequireHermitian(string advice)
    {
        foreach (var (r, line, matrix) in _entries)
        {
            var opposite = Find(-r) is >= 0 and var index ? this[index] : null;
            for (var i = 0; i < matrix.Length; i++)
            {
                var (n, m) = Math.DivRem(i, orbitals);
                var gap = (matrix[i] - Complex.Conjugate(opposite?[m * orbitals + n] ?? 0)).Magnitude;
                if (gap > NonHermitian)
                {
                    throw new InputException(path, line,
                        $"H is not Hermitian: element ({m + 1}, {n + 1}) at R = {r}, which first appears here, " +
                        FormattableString.Invariant($"differs by {gap:G3} eV from the conjugate of element ({n + 1}, {m + 1}) at −R") +
                        $"{(opposite is null ? ", which is not listed" : "")}. {advice}");
                }
            }
        }
    }

    public (Int3[] Vectors, MatrixField Hoppings) ToField()
    {
        var field = new MatrixField(Count, orbitals, orbitals);
        for (var i = 0; i < Count; i++)
            this[i].CopyTo(field[i]);
        return ([.. _entries.Select(entry => entry.R)], field);
    }
}
