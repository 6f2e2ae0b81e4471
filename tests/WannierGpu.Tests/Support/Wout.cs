using System.Globalization;

namespace WannierGpu.Tests.Support;

/// <summary>A .wout, read as people's scripts read it.</summary>
internal sealed class Wout(string path)
{
    public string[] Lines { get; } = File.ReadAllLines(path);

    public double Total => Last("Omega Total  =");

    public double Invariant => Last("Omega I      =");

    private double Last(string label) =>
        double.Parse(Lines.Last(line => line.Contains(label)).Split(label)[1], CultureInfo.InvariantCulture);
}
