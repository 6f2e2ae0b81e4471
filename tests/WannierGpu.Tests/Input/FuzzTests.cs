using System.Globalization;
using System.Text;
using WannierGpu.Input.Win;
using WannierGpu.Tests.Batches;
using WannierGpu.Tests.Input.Checkpoint;
using WannierGpu.Tests.Input.Setup;
using WannierGpu.Tests.Input.Win;
using WannierGpu.Tests.Output;

namespace WannierGpu.Tests.Input;

/// <summary>Seeded mutation of each parser's sample. WANNIERGPU_FUZZ_ROUNDS sets the number of mutants for each.</summary>
public class FuzzTests
{
    /// <summary>No mutant of a sample of a few kilobytes has reason to allocate more.</summary>
    private const long HugeAllocation = 64 << 20;

    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(1);

    private static readonly int Rounds =
        int.Parse(Environment.GetEnvironmentVariable("WANNIERGPU_FUZZ_ROUNDS") ?? "300", CultureInfo.InvariantCulture);

    /// <summary>A file's name, a valid sample, and its reader. The samples of <see cref="TextFormat"/> lie in the same folder.</summary>
    private static readonly (string Name, Func<byte[]> Sample, Action<string> Read)[] Targets =
    [
        .. TextFormat.All.Select(format => (format.Name, (Func<byte[]>)(() => format.Bytes), Finite(format))),
        ("full.win", () => Encoding.UTF8.GetBytes(WinFileTests.Full), path => WinFile.Read(path).RequireSupported()),
        ("pp.win", () => Encoding.UTF8.GetBytes(ProjectionsBlockTests.Full), Nnkp.AssertFinite),
        ("seeds.txt", () => Encoding.UTF8.GetBytes(SeedListTests.Sample),
            path => Assert.All(Seeds.ReadList(path).Select(Seeds.Identify), Assert.NotEmpty)),
        CheckpointSample.Target("usual.chk", CheckpointSample.Axes),
        CheckpointSample.Target("own.chk", CheckpointSample.OwnSteps),
        new RandomStates(2).Target("UNK.binary"),
        new RandomStates(2, BigEndian: true).Target("UNK.swapped"),
        new RandomStates(2, Formatted: true).Target("UNK.text"),
    ];

    public static TheoryData<string> Names => [.. Targets.Select(target => target.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_damaged_file_gives_a_result_or_an_input_error(string name)
    {
        var (_, makeSample, read) = Targets.Single(target => target.Name == name);
        var sample = makeSample();
        using var scratch = TextFormat.Folder();
        Overwrite(scratch[name], sample);
        read(scratch[name]);

        for (var seed = 0; seed < Rounds; seed++)
        {
            Overwrite(scratch[name], new Mutator(seed).Mutate(sample));
            var reading = Task.Run(() => Fault(read, scratch[name]));
            var fault = await Record.ExceptionAsync(() => reading.WaitAsync(Hang)) is null ? await reading : "It hangs.";
            Assert.True(fault is null, $"Mutant {seed} of {name}: {fault}");
        }
    }

    private static void Overwrite(string path, byte[] bytes)
    {
        // Truncating a file in place makes some file systems flush it.
        File.Delete(path);
        File.WriteAllBytes(path, bytes);
    }

    private static string Fault(Action<string> read, string path)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var error = Record.Exception(() => read(path));
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return error is not (null or InputException { Path: not null }) ? error.ToString()
            : allocated > HugeAllocation ? $"It allocated {allocated} bytes."
            : null;
    }

    private static Action<string> Finite(TextFormat format) => path => Assert.True(format.Numbers(path).All(double.IsFinite));
}
