using WannierGpu.Tests.Output;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Cli;

public class QuantumEspressoTests
{
    [SkippableFact]
    public void The_example_goes_from_pw_x_to_a_plot_of_a_bond_with_no_projections()
    {
        Peer.Find("pw.x");
        Peer.Find("pw2wannier90.x");
        var pseudopotentials = Environment.GetEnvironmentVariable("ESPRESSO_PSEUDO") ?? "/usr/share/espresso/pseudo";
        Peer.Require(File.Exists(Path.Combine(pseudopotentials, "Si.pz-vbc.UPF")), "quantum-espresso-data");

        var scratch = new Scratch();
        var script = Path.Combine(Data.Repository, "examples", "quantum-espresso", "run");
        var run = Peer.Run("env", scratch.Folder, $"WANNIERGPU={Tool.Executable}", "sh", script, ".");
        using var seed = new SeedFolder(scratch);
        Assert.True(run.ExitCode == 0, run.Error);
        Assert.False(File.Exists(seed[".amn"]));

        var (centre, spread) = Moments(seed["_00001.xsf"]);
        Assert.InRange(Bonds.Distance(centre, seed.Win.Cell, seed.Win.Atoms), 0, 0.05);
        Assert.InRange(spread, 1, 2.5);
    }

    /// <summary>⟨r⟩ and ⟨r²⟩ − ⟨r⟩² of the square of the plotted values, which are periodic over their box.</summary>
    private static (Vec3 Centre, double Spread) Moments(string path)
    {
        var rows = PrintedNumbers.Rows(path, skip: 1 + Array.IndexOf(File.ReadAllLines(path), "BEGIN_DATAGRID_3D_UNKNOWN"));
        var (size, frame) = (Array.ConvertAll(rows[0], n => (int)n), Array.ConvertAll(rows[1..5], v => new Vec3(v[0], v[1], v[2])));
        var density = rows[5..].SelectMany(row => row).Take(size[0] * size[1] * size[2]).Select((value, n) => (
            Weight: value * value,
            Place: frame[0] + n % size[0] / (size[0] - 1.0) * frame[1] + n / size[0] % size[1] / (size[1] - 1.0) * frame[2]
                + n / (size[0] * size[1]) / (size[2] - 1.0) * frame[3])).ToArray();
        Vec3 Side(int axis) => size[axis] / (size[axis] - 1.0) * frame[axis + 1];
        var (box, peak) = (new UnitCell(Side(0), Side(1), Side(2)), density.MaxBy(point => point.Weight).Place);
        foreach (ref var point in density.AsSpan())
            point.Place -= box.ToCartesian(box.ToFractional(point.Place - peak).Round().ToVec3());

        var norm = density.Sum(point => point.Weight);
        var centre = density.Aggregate(default(Vec3), (sum, point) => sum + point.Weight / norm * point.Place);
        return (centre, density.Sum(point => point.Weight * Math.Pow((point.Place - centre).Length, 2)) / norm);
    }
}
