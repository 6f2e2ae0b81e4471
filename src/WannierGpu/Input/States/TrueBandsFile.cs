using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using WannierGpu.Input.Win;

namespace WannierGpu.Input.States;

/// <summary>Bands from a DFT code: Quantum ESPRESSO's XML, VASP's EIGENVAL, or rows of k₁ k₂ k₃ and energies in eV.</summary>
internal static class TrueBandsFile
{
    /// <summary>In eV (CODATA 2018).</summary>
    private const double Hartree = 27.211386245988;

    /// <summary>In Å. Cells from one calculation agree to their printed digits.</summary>
    private const double SameCell = 1e-3;

    /// <summary>The file's first line tells its kind. A seed's <paramref name="win"/> says which bands and which spin are meant.</summary>
    public static TrueBands Read(string path, UnitCell cell, WinFile? win)
    {
        using var file = TextFile.OpenEdited(path);
        var first = file.ReadLine("the bands");
        var isVasp = first.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [_, _, _, "1" or "2"] words
            && words.All(word => word.All(char.IsAsciiDigit) && word != "0");
        if (!first.Text.StartsWith('<') && !isVasp)
            return ReadRows(file, first);

        var (points, spins) = isVasp ? ReadEigenval(file, first.Text[^1] - '0') : ReadXml(file, first.Text, cell);
        IReadOnlyList<double>[] Kept(int spin) =>
            [.. spins[spin].Select(row => row.Where((_, n) => win?.ExcludeBands.Contains(n + 1) != true).ToArray())];
        return spins.Length == 1 ? new TrueBands(points, Kept(0))
            : win?.LinesOf("spin").First > 0 ? new TrueBands(points, Kept(win.FunctionPlot.SpinChannel - 1))
            : new TrueBands(points, Kept(0)) { OtherSpin = Kept(1) };
    }

    private static TrueBands ReadRows(TextFile file, TextLine line)
    {
        const string What = "k₁ k₂ k₃ in reciprocal vectors, and then energies in eV";
        var (points, energies) = (new List<Vec3>(), new List<IReadOnlyList<double>>());
        do
        {
            // Comments, and titles above the numbers.
            if (line.Text[0] is '#' or '!' || (points.Count == 0 && !line.StartsWithNumber))
                continue;
            points.Add(line.Vector(What));
            List<double> row = [line.Real(What)];
            while (!line.AtEnd)
                row.Add(line.Real(What));
            energies.Add(row);
        }
        while (file.TryReadLine(out line));
        return points.Count > 0
            ? new TrueBands(points, energies)
            : throw file.Error($"found no bands. Give Quantum ESPRESSO's XML, VASP's EIGENVAL, or rows of {What}.");
    }

    private static (List<Vec3>, List<double[]>[]) ReadEigenval(TextFile file, int spinCount)
    {
        const string Counts = "the numbers of electrons, k-points and bands", Level = "a band's number and its energy";
        var line = file.ReadLine(Counts);
        while (line.Number < 6)
            line = file.ReadLine(Counts);
        line.Real(Counts);
        var (count, bands) = (line.Integer(Counts, 1, KGrid.MaxCount), line.Integer(Counts, 1, Limits.Bands));
        var (points, spins) = (new List<Vec3>(), Enumerable.Range(0, spinCount).Select(_ => new List<double[]>()).ToArray());
        while (points.Count < count)
        {
            points.Add(file.ReadLine($"k-point {points.Count + 1} of {count}").Vector("a k-point"));
            Array.ForEach(spins, spin => spin.Add(new double[bands]));
            for (var n = 0; n < bands; n++)
            {
                line = file.ReadLine(Level);
                line.Integer($"band {n + 1}", n + 1, n + 1);
                foreach (var spin in spins)
                    spin[^1][n] = line.Real(Level);
            }
        }

        return (points, spins);
    }

    private static (List<Vec3>, List<double[]>[]) ReadXml(TextFile file, string firstLine, UnitCell cell)
    {
        var text = new System.Text.StringBuilder(firstLine);
        while (file.TryReadLine(out var line))
            text.Append('\n').Append(line.Text);
        try
        {
            using var reader = XmlReader.Create(new StringReader(text.ToString()));
            var output = Child(XElement.Load(reader), "output");
            XElement structure = Child(output, "atomic_structure"), bands = Child(output, "band_structure");
            var own = Enumerable.Range(1, 3).Select(axis => Vector(Child(Child(structure, "cell"), $"a{axis}"))).ToArray();
            if (own.Where((vector, axis) => Math.Abs(UnitCell.Bohr * vector.Length - cell[axis].Length) > SameCell).Any())
                throw file.Error("these bands are for another cell. Compute them with the lattice vectors of this run.");

            // k is Cartesian, in 2π/alat, and a magnet has the bands of one spin after those of the other.
            var alat = (double?)structure.Attribute("alat") ?? throw new XmlException("It gives no alat.");
            var (states, count) = (bands.Elements("ks_energies").ToArray(), (bool?)bands.Element("lsda") == true ? 2 : 1);
            var rows = Array.ConvertAll(states, state => Array.ConvertAll(Numbers(Child(state, "eigenvalues")), e => Hartree * e));
            Vec3 Fractional(Vec3 k) => 1 / alat * new Vec3(k.Dot(own[0]), k.Dot(own[1]), k.Dot(own[2]));
            List<double[]> Spin(int n) => [.. rows.Select(row => row[(n * row.Length / count)..((n + 1) * row.Length / count)])];
            return ([.. states.Select(state => Fractional(Vector(Child(state, "k_point"))))], [.. Enumerable.Range(0, count).Select(Spin)]);
        }
        catch (Exception e) when (e is XmlException or FormatException or OverflowException)
        {
            throw file.Error($"this is not the data-file-schema.xml of a finished pw.x run. {e.Message}");
        }
    }

    private static XElement Child(XElement parent, string name) => parent.Element(name) ?? throw new XmlException($"It has no <{name}>.");

    private static double[] Numbers(XElement element) => Array.ConvertAll(
        element.Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries),
        word => double.Parse(word, CultureInfo.InvariantCulture) is var value && Math.Abs(value) <= Limits.Magnitude
            ? value
            : throw new FormatException($"'{word}' is not a finite number."));

    private static Vec3 Vector(XElement element) =>
        Numbers(element) is [var x, var y, var z] ? new Vec3(x, y, z) : throw new FormatException($"<{element.Name}> is not a vector.");
}
