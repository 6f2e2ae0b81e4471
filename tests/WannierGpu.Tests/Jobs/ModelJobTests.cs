using WannierGpu.Tests.Input;
using WannierGpu.Tests.Output;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Jobs;

public class ModelJobTests
{
    private static ModelRequest BismuthSelenide(int points) => new(Data.Shared("public/bi2se3/bi2se3_hr.dat"), [points]) { Bands = ..18 };

    [SkippableFact]
    [Trait("Category", "Long")]
    public void Bismuth_selenide_is_localised_as_well_as_by_Wannier90_with_no_other_input()
    {
        using var scratch = new Scratch();
        var spread = BismuthSelenide(8).Run(scratch).Result.Spread();
        Assert.Equal(60.0771, spread.Invariant, 1e-4);
        Assert.InRange(spread.Total, 0, 66.83);
    }

    [SkippableFact]
    [Trait("Category", "Long")]
    public void Bismuth_selenide_is_a_strong_topological_insulator()
    {
        using var scratch = new Scratch();
        using var device = Device.Open("cpu");
        var result = Job.ForModel(BismuthSelenide(16), new() { Folder = scratch.Folder, MaxIterations = 0 }).Run(device).Result;
        Assert.Equal([1, 0, 0, 0], result.Z2.Values);
    }

    [SkippableFact]
    public void The_model_of_an_entangled_run_gives_its_valence_bands_back_as_bonds_on_a_denser_grid()
    {
        using var seed = new SeedFolder(SeedFolder.Example("example03"), "write_tb = true");
        seed.Run();
        var result = new ModelRequest(seed["_tb.dat"], [12]) { Bands = ..4 }.Run(seed.Scratch).Result;
        Assert.All(result.Spread().Centres, centre => Assert.InRange(Bonds.Distance(centre, seed.Win.Cell, seed.Win.Atoms), 0, 0.05));
        Assert.True(File.Exists(seed["_bands1-4.summary.json"]));
    }

    [Fact]
    public void The_example_of_a_first_principles_model_has_four_equal_bonds()
    {
        using var seed = new SeedFolder(Path.Combine(Data.Repository, "examples", "silicon-model"));
        var result = new ModelRequest(seed["_hr.dat"], [12]) { Bands = ..4 }.Run(seed.Scratch).Result;
        Bonds.AssertOneFunctionOnEach(result.Spread(), seed.Win.Cell, seed.Win.Atoms);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_data_files_of_a_model_hold_its_coefficients_and_its_regularity()
    {
        using var scratch = new Scratch();
        var spread = new ModelRequest("kane-mele", [24, 18]).Run(scratch).Result.Spread();
        var terms = PrintedNumbers.Rows(scratch["kane-mele_coefficients.dat"], skip: 2);
        var norms = terms.GroupBy(row => row[0]).Select(function => function.Sum(row => row[5] * row[5] + row[6] * row[6]));
        Assert.Equal([1, 1], norms, (a, b) => Math.Abs(a - b) < 1e-6);

        // The mean of ‖∇u‖² is Σ ⟨r²⟩, to within the finite differences.
        var regularity = PrintedNumbers.Rows(scratch["kane-mele_regularity.dat"], skip: 2);
        var expected = spread.Total + spread.Centres.Sum(centre => centre.Dot(centre));
        Assert.Equal(24 * 18, regularity.Length);
        Assert.Equal(expected, regularity.Average(row => row[4] * row[4]), 0.03 * expected);
    }

    /// <summary>In the assumed cube, the step across the sheet is exactly as long as 20 steps within it, which stops Wannier90.</summary>
    [SkippableFact]
    public void Wannier90_runs_on_the_overlaps_of_a_sheet_that_came_with_no_cell()
    {
        using var files = new Scratch();
        var model = LatticeModels.Insulator(1, LatticeModels.Cubic, dimensions: 2);
        var lines = model.Vectors.SelectMany((r, n) => model.Matrices.At(n).EnumerateIndexed().Select(e => FormattableString.Invariant(
            $"{r.X} {r.Y} {r.Z} {e.Item1 + 1} {e.Item2 + 1} {e.Item3.Real:F8} {e.Item3.Imaginary:F8}")));
        var path = files.Write("x_hr.dat", "sheet\n4\n5\n1 1 1 1 1\n" + string.Join('\n', lines) + "\n");

        var scratch = new Scratch();
        var spread = new ModelRequest(path, [20]) { Bands = ..2 }.Run(scratch, Outputs.Overlaps).Result.Spread();
        using var seed = new SeedFolder(scratch);
        Assert.Equal(seed.RunWannier90().Invariant, spread.Invariant, 1e-7);
    }

    [Fact]
    public void A_request_that_makes_no_sense_is_refused_with_what_would()
    {
        using var scratch = new Scratch();
        var misspelt = new Dictionary<string, double> { ["mass"] = 1 };
        Refusal.Of(() => new ModelRequest("graphite", [4]).Run(scratch), "graphite", "kane-mele");
        Refusal.Of(() => new ModelRequest("haldane", [4]) { Parameters = misspelt }.Run(scratch), "mass", "t1, t2, phi, m");
        Refusal.Of(() => new ModelRequest("silicon", [4, 4]).Run(scratch), "3 directions");
        Refusal.Of(() => new ModelRequest("silicon", [1000]).Run(scratch), "would need");
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }
}
