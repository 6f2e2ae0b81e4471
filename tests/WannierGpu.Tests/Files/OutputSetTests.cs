using WannierGpu.Files;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Files;

public sealed class OutputSetTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private IEnumerable<string> Names => Directory.GetFiles(_scratch.Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal);

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Earlier_results_stay_until_the_commit(bool nameless)
    {
        _scratch.Write("si.wout", "old");
        using var outputs = new OutputSet(_scratch.Folder, "si", []) { PreferNameless = nameless };
        outputs.StageText(".wout", text => text.Text("new"));
        outputs.StageText("_u.mat", text => text.Text("u"));
        Assert.Equal("old", File.ReadAllText(_scratch["si.wout"]));
        Assert.False(File.Exists(_scratch["si_u.mat"]));

        Assert.Equal([_scratch["si.wout"], _scratch["si_u.mat"]], outputs.Commit());
        Assert.Equal("new", File.ReadAllText(_scratch["si.wout"]));
        Assert.Equal(["si.wout", "si_u.mat"], Names);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_disk_that_fills_is_an_input_error_and_leaves_nothing(bool nameless)
    {
        using (var outputs = new OutputSet(_scratch.Folder, "si", []) { PreferNameless = nameless })
        {
            outputs.StageText(".wout", text => text.Text("whole"));
            var error = Assert.Throws<InputException>(
                () => outputs.Stage(".chk", _ => throw new IOException("No space left on device : '/x'")));
            Assert.Equal(_scratch["si.chk"], error.Path);
            Assert.Contains("(No space left on device)", error.Message);
        }

        Assert.Empty(Names);
    }

    [SkippableFact]
    public void A_staged_file_has_no_name_for_a_kill_to_leave_behind()
    {
        using (var probe = NamelessFile.TryCreate(_scratch.Folder))
            Skip.If(probe is null, "This file system has no nameless files.");
        using var outputs = new OutputSet(_scratch.Folder, "si", []);
        outputs.StageText(".wout", text => text.Text("new"));
        Assert.Empty(Names);
    }

    [Fact]
    public void The_next_run_clears_what_a_killed_one_left_but_not_what_a_live_one_holds()
    {
        File.SetLastWriteTimeUtc(_scratch.Write(".si.abcdefgh.ijk.staged", "old"), DateTime.UtcNow.AddDays(-2));
        _scratch.Write(".si.00000000-999999999.abcdefgh.ijk.staged", "another node's, with no lock on it");
        _scratch.Write(".si.notes.staged", "the user's");
        using var live = new OutputSet(_scratch.Folder, "si", []) { PreferNameless = false };
        live.StageText(".wout", text => text.Text("live"));
        var machine = Names.Single(name => name.Contains($"-{Environment.ProcessId}.")).Split('-')[0];
        _scratch.Write($"{machine}-999999999.abcdefgh.ijk.staged", "a dead process's");

        using var next = new OutputSet(_scratch.Folder, "si", []);
        next.EnsureRoom(2_000_000);
        live.Commit();
        Assert.Equal([".si.00000000-999999999.abcdefgh.ijk.staged", ".si.notes.staged", "si.wout"], Names);
    }

    [Fact]
    public void An_input_is_not_overwritten_even_through_links()
    {
        Directory.CreateDirectory(_scratch["data"]);
        var input = _scratch.Write("data/si_hr.dat", "input");
        Directory.CreateSymbolicLink(_scratch["alias"], "data");
        File.CreateSymbolicLink(_scratch["si_hr.dat"], "alias/si_hr.dat");

        foreach (var (folder, given) in new[] { ("data", input), ("alias", input), ("", input), ("data", _scratch["si_hr.dat"]) })
        {
            using var outputs = new OutputSet(_scratch[folder], "si", [given]);
            Assert.Contains("overwrite the input", Assert.Throws<InputException>(() => outputs.Stage("_hr.dat", _ => { })).Message);
        }
    }

    [Fact]
    public void A_folder_that_cannot_take_the_results_is_found_up_front()
    {
        using var blocked = new OutputSet(Path.Combine(_scratch.Write("file", ""), "out"), "si", []);
        Assert.Contains("cannot be written", Assert.Throws<InputException>(() => blocked.EnsureRoom(0)).Message);

        using var small = new OutputSet(_scratch["new/folder"], "si", []);
        Assert.Contains("MB are free", Assert.Throws<InputException>(() => small.EnsureRoom(long.MaxValue)).Message);

        Directory.CreateDirectory(_scratch["new/folder/si.wout"]);
        Assert.Contains("in the way", Assert.Throws<InputException>(() => small.EnsureReplaceable(".wout")).Message);
    }

    [Fact]
    public void Threads_can_stage_at_once()
    {
        using var outputs = new OutputSet(_scratch.Folder, "si", []);
        Parallel.For(0, 100, i => outputs.StageText($".{i}", text => text.Integer(i, 0)));
        outputs.Commit();
        Assert.All(Enumerable.Range(0, 100), i => Assert.Equal($"{i}", File.ReadAllText(_scratch[$"si.{i}"])));
    }
}
