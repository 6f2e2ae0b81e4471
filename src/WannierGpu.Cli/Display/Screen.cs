namespace WannierGpu.Cli.Display;

/// <summary>Where standard output goes. Open MPI gives each rank a terminal of its own, but mixes what they write into one log.</summary>
internal static class Screen
{
    private static readonly bool IsShared = Rank.Current.Count > 1;

    /// <summary>Whether lines can be redrawn.</summary>
    public static bool IsLive => !IsShared && !Console.IsOutputRedirected;

    /// <summary>For before the first output, at which the runtime would send such a terminal its escape codes.</summary>
    public static void Prepare()
    {
        if (IsShared)
            Environment.SetEnvironmentVariable("TERM", null);
    }
}
