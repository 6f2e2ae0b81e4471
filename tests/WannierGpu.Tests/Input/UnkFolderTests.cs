using System.Text;
using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Input;

public sealed class UnkFolderTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly RandomStates _states = new(Bands: 2);
    private readonly WinFile _win;

    public UnkFolderTests()
    {
        _win = WinFile.Read(_scratch.Write("x.win", "num_wann = 2\nmp_grid = 2 1 1\nwannier_plot = true\n"));
        _states.Write(_scratch.Folder, 2);
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_missing_file_is_named_before_any_is_read()
    {
        File.Delete(_scratch["UNK00002.1"]);
        Assert.Equal(_scratch["UNK00002.1"], Assert.Throws<InputException>(() => new UnkFolder(_win)).Path);
    }

    [Fact]
    public void A_broken_file_is_refused_with_its_cause()
    {
        var good = _states.Bytes(2);
        Refused([], "empty");
        Refused(good[..^10], "truncated");
        Refused(good[..200], "too short");
        Refused([.. good[..32], .. BitConverter.GetBytes(double.NaN), .. good[40..]], "NaN");
        Refused([.. good[..4], .. BitConverter.GetBytes(int.MaxValue), .. good[8..]], "at most");
        Refused(_states.Bytes(1), "k-point 1, but the name says 2");
        Refused(new RandomStates(3).Bytes(2), "3 bands");
        Refused((_states with { Mesh = new Int3(5, 4, 3) }).Bytes(2), "the mesh is (5, 4, 3)");
        Refused(Encoding.ASCII.GetBytes("500 500 500 2 2\n0.1 0.2\n"), "too short");
        Refused((_states with { Formatted = true }).Bytes(2)[..^41], "truncated");

        void Refused(byte[] bytes, string cause)
        {
            var error = Assert.Throws<InputException>(() => ReadSecond(bytes));
            Assert.Equal(_scratch["UNK00002.1"], error.Path);
            Assert.Contains(cause, error.Message);
        }
    }

    private void ReadSecond(byte[] bytes)
    {
        File.WriteAllBytes(_scratch["UNK00002.1"], bytes);
        new UnkFolder(_win).Read(1, (_, values) => Assert.Equal(60, values.Length));
    }
}
