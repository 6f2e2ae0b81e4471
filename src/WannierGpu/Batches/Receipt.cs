using System.Reflection;
using System.Text.Json;

namespace WannierGpu.Batches;

/// <summary>The hidden file beside a finished seed's results, by which a rerun knows that it would only write them again.</summary>
/// <param name="Recipe">All that the results depend on.</param>
/// <param name="Outputs">The results as they were left.</param>
/// <param name="Row">The seed's row.</param>
internal sealed record Receipt(string Recipe, FileStamp?[] Outputs, BatchRow Row)
{
    private static readonly string? Version =
        typeof(Job).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;

    /// <summary>To be taken before the inputs are read, so that a change during the run is not missed.</summary>
    /// <remarks>The device and the threads are left out: they change no result beyond rounding.</remarks>
    public static string RecipeOf(BatchSeed seed, Job job) =>
        $"{Version} {seed.Options with { Folder = null, CheckpointInterval = default }} {seed.Identity} " +
        string.Join(' ', job.FindAllInputs().Select(FileStamp.Of));

    /// <summary>The row of an earlier run, if its recipe was the same and its results are untouched.</summary>
    public static BatchRow? Redeem(BatchSeed seed, Job job)
    {
        Receipt? receipt = null;
        if (File.Exists(PathOf(job)))
            FileFault.Tolerate(() => receipt = JsonSerializer.Deserialize(File.ReadAllBytes(PathOf(job)), BatchJson.Default.Receipt));

        return receipt?.Recipe == RecipeOf(seed, job)
            && receipt.Outputs.All(output => output is not null && output == FileStamp.Of(Path.Join(job.Folder, output.Name)))
            ? receipt.Row with { Skipped = true, Folder = job.Folder }
            : null;
    }

    /// <summary>A receipt that is missing or cut short only means that the seed is solved again.</summary>
    public static void Issue(Job job, string recipe, JobResult outcome, BatchRow row) => FileFault.Tolerate(() => File.WriteAllBytes(
        PathOf(job),
        JsonSerializer.SerializeToUtf8Bytes(new Receipt(recipe, [.. outcome.Files.Select(FileStamp.Of)], row), BatchJson.Default.Receipt)));

    private static string PathOf(Job job) => Path.Combine(job.Folder, $".{job.Seed}.receipt.json");
}
