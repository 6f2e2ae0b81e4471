using System.Buffers;
using WannierGpu.Input.Win;

namespace WannierGpu.Input.Models;

/// <summary>A _hr.dat or _tb.dat, with the degeneracies divided out. Only the latter has a cell and Cartesian positions, in Å.</summary>
internal sealed record HamiltonianFile(HoppingTable Hoppings, UnitCell? Cell, Vec3[]? Positions)
{
    private const string Orbitals = "the number of orbitals";
    private const string BothDirections = "Every hopping must be listed in both directions.";

    private static readonly SearchValues<byte> Numeric = SearchValues.Create("0123456789+-.,eEdD \t\r"u8);

    /// <summary>The Hermitian parts of a _tb.dat's x, y and z, if they were asked for.</summary>
    public HoppingTable[]? Operator { get; private init; }

    /// <summary>The first line of numbers tells the kind. The <paramref name="cell"/> may be needed where rows are left out.</summary>
    public static HamiltonianFile Read(string path, Func<int, UnitCell?> cell, bool keepsOperator = false)
    {
        using var file = TextFile.Open(path);
        var first = file.ReadLineAfterTitle(Orbitals);
        while (!first.StartsWithNumber || first.WithoutComment().Bytes.ContainsAnyExcept(Numeric))
            first = file.ReadLine(Orbitals);

        var probe = first.WithoutComment();
        return probe.TryInteger(out _) && probe.AtEnd ? ReadHr(file, first, cell) : ReadTb(file, first, keepsOperator);
    }

    /// <summary>Rows of zeros may be left out, as people do to save room.</summary>
    private static HamiltonianFile ReadHr(TextFile file, TextLine first, Func<int, UnitCell?> cell)
    {
        const string Entry = "R, two orbitals, and a real and an imaginary part";
        var (table, degeneracies) = ReadSizes(file, first, numbersPerElement: 0);
        var (size, entries) = (table.Orbitals * table.Orbitals, 0L);
        var seen = new List<bool[]>();
        Span<int> index = stackalloc int[5];
        while (file.TryReadLine(out var read))
        {
            var line = read.WithoutComment();

            // Spare degeneracies are all positive integers, as no first row is.
            if (line.AtEnd || (entries == 0 && line.Bytes.IndexOfAny("-."u8) < 0 && !line.Text.Split(' ', '\t').Contains("0")))
                continue;

            line.Indices(index, Entry);
            var r = HoppingTable.Vector(line, index);
            var (at, element) = (table.FindOrAdd(r, line.Number), table.Element(line, index[3], index[4]));
            if (at == degeneracies.Length)
                throw line.Error($"R = {r} is one more than the {degeneracies.Length} lattice vectors that the header promises.");
            if (at == seen.Count)
                seen.Add(new bool[size]);
            if (seen[at][element])
                throw line.Error($"element ({index[3]}, {index[4]}) at R = {r} is given twice.");

            (seen[at][element], entries) = (true, entries + 1);
            table[at][element] = new Complex(line.Real(Entry), line.Real(Entry));
            line.End(Entry);
        }

        // A file that was cut short has every row up to some point, and lacks the partners of its first ones.
        if (entries < (long)degeneracies.Length * size && entries >= (table.Count - 1L) * size && !table.HasEveryPartner())
            throw file.Truncated($"entry {entries + 1} of {(long)degeneracies.Length * size}");
        table.Divide(Degeneracies.Match(degeneracies, table.Count, null) ?? Degeneracies.Match(degeneracies, 0, cell(table.Orbitals))
            ?? throw file.Error($"only {table.Count} of the {degeneracies.Length} lattice vectors have rows, so their degeneracies "
                + "cannot be told. Keep a row for each vector, or divide the degeneracies out, or put the .win beside this file."));
        table.RequireHermitian(BothDirections);
        return new HamiltonianFile(table, null, null);
    }

    private static HamiltonianFile ReadTb(TextFile file, TextLine first, bool keepsOperator)
    {
        const string Vector = "the three components of a lattice vector";
        var cell = WinGeometry.CellAt(file.Path, first.Number, Row(first), Row(file.ReadLine(Vector)), Row(file.ReadLine(Vector)));
        var (table, degeneracies) = ReadSizes(file, file.ReadLine(Orbitals), numbersPerElement: 4);

        var values = new Complex[table.Orbitals * table.Orbitals];
        for (var at = 0; at < degeneracies.Length; at++)
        {
            var line = file.ReadLine($"lattice vector {at + 1} of {degeneracies.Length}");
            if (table.FindOrAdd(ReadR(line), line.Number) != at)
                throw line.Error($"R = {ReadR(line)} is given twice.");

            ReadMatrices(file, table, "two orbitals, and a real and an imaginary part", [values]);
            for (var i = 0; i < values.Length; i++)
                table[at][i] = values[i] / degeneracies[at];
        }

        table.RequireHermitian(BothDirections);
        var kept = Array.ConvertAll(new int[keepsOperator ? 3 : 0], _ => new HoppingTable(file.Path, table.Orbitals));
        return new HamiltonianFile(table, cell, ReadPositions(file, table, degeneracies, kept)) { Operator = keepsOperator ? kept : null };

        static Vec3 Row(TextLine line)
        {
            var vector = line.Vector(Vector);
            line.End(Vector);
            return vector;
        }
    }

    /// <summary>The diagonal of ⟨m 0|r|n R⟩ at R = 0, or null if that R is not listed.</summary>
    private static Vec3[]? ReadPositions(TextFile file, HoppingTable table, int[] degeneracies, HoppingTable[] kept)
    {
        var n = table.Orbitals;
        Complex[][] r = [new Complex[n * n], new Complex[n * n], new Complex[n * n]];
        Vec3[]? positions = null;
        for (var block = 0; block < degeneracies.Length; block++)
        {
            var line = file.ReadLine($"the position matrices of lattice vector {block + 1} of {degeneracies.Length}");
            var vector = ReadR(line);
            var at = table.Find(vector);
            if (at < 0)
                throw line.Error($"R = {vector} has position matrices, but no Hamiltonian.");

            ReadMatrices(file, table, "two orbitals, and the real and imaginary parts of x, y and z", r);
            for (var axis = 0; axis < kept.Length; axis++)
                kept[axis].AddHermitianPart(vector, r[axis], 1.0 / degeneracies[at], line.Number);
            if (vector == default)
            {
                positions = new Vec3[n];
                for (int m = 0, i = 0; m < n; m++, i += n + 1)
                    positions[m] = 1.0 / degeneracies[at] * new Vec3(r[0][i].Real, r[1][i].Real, r[2][i].Real);
            }
        }

        file.RequireEnd("the position matrices");
        return positions;
    }

    private static (HoppingTable Table, int[] Degeneracies) ReadSizes(TextFile file, TextLine line, int numbersPerElement)
    {
        const string Vectors = "the number of lattice vectors";
        line = line.WithoutComment();
        var orbitals = line.Integer(Orbitals, 1, Limits.Bands);
        line.End(Orbitals);
        line = file.ReadLine(Vectors).WithoutComment();
        var count = line.Integer(Vectors, 1, Array.MaxLength / (orbitals * orbitals));
        line.End(Vectors);
        file.RequireRoom(
            line.Number, (1 + (double)numbersPerElement * orbitals * orbitals) * count, HoppingTable.Bytes(orbitals, 1),
            $"the hoppings of {orbitals} orbitals over {count} lattice vectors");

        var degeneracies = new int[count];
        var what = $"one of the {count} degeneracies";
        for (var i = 0; i < count; i++)
        {
            if (line.AtEnd)
                line = file.ReadLine(what).WithoutComment();
            degeneracies[i] = line.Integer(what, 1, int.MaxValue);
        }

        // Some programs fill up the last line.
        while (line.TryInteger(out _))
            continue;
        line.End($"the {count} degeneracies");
        return (new HoppingTable(file.Path, orbitals), degeneracies);
    }

    private static Int3 ReadR(TextLine line)
    {
        const string What = "the three integers of a lattice vector R";
        Span<int> components = stackalloc int[3];
        line.Indices(components, What);
        line.End(What);
        return HoppingTable.Vector(line, components);
    }

    /// <summary>The lines under one R of a _tb.dat, each with an element of every matrix.</summary>
    private static void ReadMatrices(TextFile file, HoppingTable table, string what, ReadOnlySpan<Complex[]> matrices)
    {
        var seen = new bool[table.Orbitals * table.Orbitals];
        Span<int> index = stackalloc int[2];
        for (var entry = 0; entry < seen.Length; entry++)
        {
            var line = file.ReadLine(what);
            line.Indices(index, what);
            var element = table.Element(line, index[0], index[1]);
            if (seen[element])
                throw line.Error($"element ({index[0]}, {index[1]}) is given twice.");

            seen[element] = true;
            foreach (var matrix in matrices)
                matrix[element] = new Complex(line.Real(what), line.Real(what));
            line.End(what);
        }
    }
}
