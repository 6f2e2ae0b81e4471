using WannierGpu.Input.Models;

namespace WannierGpu.Tests.Support;

/// <summary>The band distance η₂ of Qiao, Pizzi and Marzari, by MathNet from a written _hr.dat.</summary>
internal static class BandJudge
{
    public static Vec3[] Points(Int3 grid, int count = 60)
    {
        var random = new Random(1);
        double Along(int size) => size > 1 ? random.NextDouble() : 0;
        return [.. Enumerable.Range(0, count).Select(_ => new Vec3(Along(grid.X), Along(grid.Y), Along(grid.Z)))];
    }

    public static TrueBands Of(TightBindingModel model, Vec3[] points) =>
        new(points, [.. points.Select(k => model.Hamiltonian(k).Eigen().Energies)]);

    /// <summary>In meV.</summary>
    public static double Distance(string hamiltonian, TrueBands truth, double top)
    {
        var files = ModelFiles.Read(hamiltonian);
        var model = new TightBindingModel(files.Cell, files.Positions, files.Vectors, files.Hoppings);
        double Fermi(double energy) => 0.5 * (1 - Math.Tanh((energy - top) / 0.2));
        var pairs = truth.Points.SelectMany((k, n) => model.Hamiltonian(k).Eigen().Energies.Zip(truth.Energies[n]))
            .Select(pair => (Weight: Math.Sqrt(Fermi(pair.First) * Fermi(pair.Second)), Error: pair.First - pair.Second)).ToArray();
        return 1000 * Math.Sqrt(pairs.Sum(pair => pair.Weight * pair.Error * pair.Error) / pairs.Sum(pair => pair.Weight));
    }
}
