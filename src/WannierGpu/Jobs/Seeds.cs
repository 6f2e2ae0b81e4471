using WannierGpu.Input;
using WannierGpu.Jobs;
using WannierGpu.Jobs.Post;

namespace WannierGpu;

/// <summary>Seeds by their names.</summary>
public static class Seeds
{
    /// <summary>The seeds in a text file, one on each line. Relative ones are taken from the file's folder.</summary>
    /// <exception cref="InputException">The file cannot be read, or names no seed.</exception>
    public static IReadOnlyList<string> ReadList(string path) => SeedListFile.Read(path);

    /// <summary>What a finished seed interpolates from: its checkpoint and energies, or else its _tb.dat, as its .win says.</summary>
    /// <exception cref="InputException">A file is missing or cannot be used.</exception>
    public static Interpolator ReadInterpolator(string seed) => PostSource.Read(new SeedFiles(seed, new()), threads: 1).Interpolator;

    /// <summary>
    /// The one name for every way of writing a seed: its full path without .win, with the links among its folders followed.
    /// The seed need not exist.
    /// </summary>
    public static string Identify(string seed)
    {
        var stem = SeedFiles.Stem(seed);
        var folder = Path.GetDirectoryName(stem) is { Length: > 0 } given ? given : ".";
        try
        {
            folder = OutputSet.Resolve(folder);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The seed's job will report that it cannot be read.
        }

        return Path.Join(folder, Path.GetFileName(stem));
    }
}
