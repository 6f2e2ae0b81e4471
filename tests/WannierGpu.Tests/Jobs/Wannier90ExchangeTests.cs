using WannierGpu.Tests.Input;
using WannierGpu.Tests.Output;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Jobs;

/// <summary>Wannier90 takes up the files of a whole run of ours, and we take up its.</summary>
public class Wannier90ExchangeTests
{
    private const string Silicon = "silicon", Entangled = "example03";

    /// <summary>Wannier90's bohr is that of 2006, 4 parts in 10⁹ from ours.</summary>
    private const double OlderBohr = 1e-7;

    [SkippableTheory]
    [InlineData(Silicon)]
    [InlineData(Entangled)]
    public void Wannier90_prints_our_spread_when_our_gauge_is_its_projections(string name)
    {
        using var seed = Open(name).WithoutProjections();
        var spread = seed.Run(new() { Outputs = Outputs.GaugeAmn }).Spread();
        File.Move(seed["_gauge.amn"], seed[".amn"]);
        Assert.Equal(spread.Total, seed.Set("num_iter = 0\ndis_num_iter = 0").RunWannier90().Total, 1e-6);
    }

    [SkippableTheory]
    [InlineData(Silicon)]
    [InlineData(Entangled)]
    public void Wannier90_makes_our_result_files_from_our_checkpoint_and_postw90_our_bands(string name)
    {
        using var seed = Open(name).WithoutProjections().Set("""
            write_hr = true
            write_tb = true
            bands_plot = true
            bands_num_points = 11
            wannier_plot = true
            wannier_plot_list = 2
            geninterp = true
            """);
        if (name == Silicon)
            seed.Set("begin kpoint_path\nL 0.5 0.5 0.5 G 0 0 0\nG 0 0 0 X 0.5 0 0.5\nend kpoint_path");
        new RandomStates(seed.Win.NumBands).Write(seed.Scratch.Folder, seed.Win.KPoints.Count);
        seed.Run(new() { Folder = seed.Scratch["ours"] });
        string Ours(string suffix) => seed.Scratch[$"ours/{seed.Seed}{suffix}"];

        File.Copy(Ours(".chk"), seed[".chk"]);
        seed.Set("restart = plot").RunWannier90();
        foreach (var (suffix, comments) in new[] { ("_hr.dat", 1), ("_wsvec.dat", 1), ("_tb.dat", 4), ("_band.dat", 0), ("_00002.xsf", 4) })
            PrintedNumbers.AssertSame(seed[suffix], Ours(suffix), comments, OlderBohr);

        var points = File.ReadAllLines(Ours("_band.kpt"));
        File.WriteAllLines(seed["_geninterp.kpt"], ["", "crystal", points[0], .. points[1..].Select((point, n) => $"{n + 1} {point}")]);
        Peer.Run("postw90.x", seed.Scratch.Folder, seed.Seed);
        var theirs = PrintedNumbers.Rows(seed["_geninterp.dat"], skip: 3).Select((row, n) => (Band: n % seed.Win.NumWann, Energy: row[4]));

        // The k-points were printed to six decimals, and the bands' slopes reach 50 eV.
        Assert.Equal(
            theirs.OrderBy(value => value.Band).Select(value => value.Energy),
            PrintedNumbers.Rows(Ours("_band.dat"), skip: 0).Select(row => row[1]), (a, b) => Math.Abs(a - b) < 5e-5);
    }

    [SkippableTheory]
    [InlineData(Silicon)]
    [InlineData(Entangled)]
    public void An_unfinished_minimisation_of_Wannier90_is_finished_from_its_checkpoint(string name)
    {
        using var seed = Open(name);
        var expected = seed.Set("num_iter = 500\nconv_window = 3").RunWannier90().Total;
        Assert.NotEqual(expected, seed.Set("num_iter = 1").RunWannier90().Total, 1e-5);
        File.Delete(seed[".mmn"]);
        var result = seed.Set("num_iter = 500\nrestart = wannierise").Run();
        Assert.Equal(StartingGauge.Checkpoint, result.Start);
        Assert.InRange(result.Spread().Total, result.Spread().Invariant, expected + 1e-6);
    }

    [SkippableFact]
    public void A_checkpoint_of_Wannier90_from_after_disentanglement_is_minimised_by_default()
    {
        using var seed = Open(Entangled);
        var expected = seed.Set("num_iter = 500\nconv_window = 3").RunWannier90().Total;

        // Wannier90 overwrites that checkpoint when it ends. After no iterations, only the label has changed.
        seed.Set("num_iter = 0").RunWannier90();
        var bytes = File.ReadAllBytes(seed[".chk"]);
        "postdis "u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("postwann"u8)));
        File.WriteAllBytes(seed[".chk"], bytes);
        Assert.InRange(seed.Set("num_iter = 500\nrestart = default").Run().Spread().Total, 0, expected + 1e-6);
    }

    [SkippableTheory]
    [InlineData(Silicon, "plot")]
    [InlineData(Entangled, "default")]
    public void A_finished_checkpoint_of_Wannier90_gives_its_hoppings_and_is_left_alone(string name, string restart)
    {
        using var seed = Open(name).Set("write_hr = true");
        var expected = seed.RunWannier90().Total;
        File.Move(seed["_hr.dat"], seed["_theirs.dat"]);
        var checkpoint = File.ReadAllBytes(seed[".chk"]);
        Assert.Equal(expected, seed.Set($"restart = {restart}").Run().Spread().Total, 1e-6);
        PrintedNumbers.AssertSame(seed["_theirs.dat"], seed["_hr.dat"], comments: 1, noise: 0);
        Assert.Equal(checkpoint, File.ReadAllBytes(seed[".chk"]));
    }

    [SkippableTheory]
    [InlineData("ang")]
    [InlineData("bohr")]
    public void The_lines_that_scripts_read_in_the_wout_are_those_of_Wannier90(string unit)
    {
        string[] marks = ["Lattice Vectors", "a_1 ", "a_3 ", "| Si ", "Grid size", "Number of Wannier Functions"];
        using var seed = Open(Silicon).Set($"length_unit = {unit}\nnum_iter = 0");
        void Keep(Wout wout, string name) => File.WriteAllLines(seed.Scratch[name], [
            .. marks.Select(mark => wout.Lines.First(line => line.Contains(mark))),
            .. wout.Lines.SkipWhile(line => line != " Final State").Take(12)]);

        Keep(seed.RunWannier90(), "theirs");
        Assert.Equal(6.495081878, seed.Run().Spread().Invariant, 1e-6);
        Keep(new Wout(seed[".wout"]), "ours");
        PrintedNumbers.AssertSame(seed.Scratch["theirs"], seed.Scratch["ours"], comments: 0, noise: 1e-6);
        Assert.StartsWith(" All done", File.ReadLines(seed[".wout"]).Last());
    }

    [SkippableTheory]
    [InlineData("silicon", 4)]
    [InlineData("kane-mele", 12)]
    public void Wannier90_runs_on_the_overlaps_of_a_model_and_finds_the_same_spread(string model, int points)
    {
        var scratch = new Scratch();
        var spread = new ModelRequest(model, [points]).Run(scratch, Outputs.Overlaps).Result.Spread();
        using var seed = new SeedFolder(scratch);
        var wout = seed.RunWannier90();
        Assert.Equal(spread.Invariant, wout.Invariant, 1e-7);
        Assert.Equal(spread.Total, wout.Total, 1e-6);
    }

    private static SeedFolder Open(string name) => new(name == Silicon ? Data.Silicon : SeedFolder.Example(name));
}
