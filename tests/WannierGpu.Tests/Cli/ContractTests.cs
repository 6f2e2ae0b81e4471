using System.Text.Json.Nodes;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Cli;

/// <summary>What scripts rely on: exit codes, the summary file, and which stream says what.</summary>
public sealed class ContractTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Gzipped_silicon_exits_0_with_the_summary_and_the_files_that_were_asked_for()
    {
        var run = _scratch.Run(
            Path.Combine(Data.Silicon, "si.win"), "--start", "column", "--write", "u,amn", "--out", "a folder", "--quiet");
        Assert.Equal(new Finished(0, "", ""), run);
        Assert.Equal(
            ["si.chk", "si.summary.json", "si.wout", "si_gauge.amn", "si_u.mat"],
            Directory.GetFiles(_scratch["a folder"]).Select(Path.GetFileName).Order(StringComparer.Ordinal));

        var summary = _scratch.Summary("a folder/si");
        AssertHolds(summary, """
            { "format": 1, "status": "ok", "device": "cpu", "grid": [5, 5, 5], "num_wann": 4, "start": "column", "chern": [0, 0, 0],
              "z2": null, "converged": true, "warnings": [] }
            """);
        double Part(string name) => (double)summary["spread"][name];
        Assert.Equal(7.063568344, Part("total"), 1e-6);
        Assert.Equal(Part("total"), Part("invariant") + Part("diagonal") + Part("off_diagonal"), 1e-12);
        Assert.Equal(Part("total"), summary["spreads"].AsArray().Sum(spread => (double)spread), 1e-10);
        Assert.Equal([3, 3, 3, 3], summary["centres"].AsArray().Select(centre => centre.AsArray().Count));
        Assert.True((double)summary["initial_spread"] > Part("total") && (int)summary["evaluations"] > 1);
        Assert.InRange((double)summary["seconds"]["read"], 0, (double)summary["seconds"]["total"]);
    }

    [Fact]
    public void The_iteration_limit_exits_0_with_a_warning_and_a_log_of_plain_lines()
    {
        var run = _scratch.Run("model", "kane-mele", "--grid", "12", "--max-iterations", "3");
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("limit of 3", run.Error);
        Assert.Contains("Z2 = 1", run.Output);
        Assert.DoesNotContain('\e', run.Output);
        AssertHolds(_scratch.Summary("kane-mele"), """{ "status": "ok", "grid": [12, 12, 1], "z2": [1], "converged": false }""");
    }

    [Fact]
    public void A_Chern_insulator_exits_3_with_its_number_and_no_functions()
    {
        var run = _scratch.Run("model", "haldane", "--grid", "12", "--set", "phi=-1.5", "--set", "m=0.1", "--write", "u");
        var expected = new ModelProblem(TightBindingModel.Haldane(phi: -1.5, m: 0.1), ..1, new(12, 12, 1)).Run().Chern.Value.Z;
        AssertNoFunctions(run, 3, $$"""{ "status": "obstructed", "chern": [0, 0, {{expected}}], "z2": null }""");
    }

    [Fact]
    public void A_run_without_functions_names_the_files_of_an_earlier_one_and_keeps_them()
    {
        Assert.Equal(0, _scratch.Run("model", "haldane", "--grid", "12", "--set", "m=2", "--write", "hr").ExitCode);
        Assert.Matches("earlier run: .*haldane_hr.dat", _scratch.Run("model", "haldane", "--grid", "12").Error);
        Assert.True(File.Exists(_scratch["haldane_hr.dat"]));
    }

    [Fact]
    public void Graphene_exits_4_with_no_number() => AssertNoFunctions(
        _scratch.Run("model", "haldane", "--grid", "12", "--set", "t2=0", "--write", "u"), 4,
        """{ "status": "unresolved", "chern": null, "z2": null }""");

    [Theory]
    [InlineData("", "--help")]
    [InlineData("absent", "absent.win")]
    [InlineData("broken", "broken.win, line 2")]
    [InlineData("broken --start best", "best")]
    [InlineData("broken --frobnicate", "--frobnicate")]
    [InlineData("--quite broken", "--quite")]
    [InlineData("model silicon", "--grid")]
    [InlineData("model silicon --grid 4 --device cuda:99", "cuda")]
    public void Bad_input_exits_2_with_one_line_that_names_the_cause(string arguments, string cause)
    {
        _scratch.Write("broken.win", "num_wann = 4\nnum_itre = 3\n");
        var run = _scratch.Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, Assert.Single(run.Error.TrimEnd().Split('\n')));
        Assert.Single(Directory.GetFileSystemEntries(_scratch.Folder), path => path != _scratch["broken.werr"]);
    }

    private static void AssertHolds(JsonNode summary, string expected) => Assert.All(JsonNode.Parse(expected).AsObject(), entry =>
        Assert.True(summary.AsObject().ContainsKey(entry.Key) && JsonNode.DeepEquals(entry.Value, summary[entry.Key]), $"{summary}"));

    private void AssertNoFunctions(Finished run, int exitCode, string expected)
    {
        Assert.Equal(exitCode, run.ExitCode);
        Assert.StartsWith("no Wannier functions", run.Error);
        var summary = _scratch.Summary("haldane");
        AssertHolds(summary, expected);
        Assert.DoesNotContain(summary.AsObject(), entry => entry.Key is "spread" or "spreads" or "centres" or "initial_spread");
        Assert.False(File.Exists(_scratch["haldane_u.mat"]));
        Assert.DoesNotContain("All done", File.ReadAllText(_scratch["haldane.wout"]));
    }
}
