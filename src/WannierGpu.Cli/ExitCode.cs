namespace WannierGpu.Cli;

/// <summary>
/// Scripts depend on these. A run that a signal interrupts exits with 128 plus the signal's number, as a shell would report it.
/// </summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int InternalFault = 1;
    public const int BadInput = 2;
    public const int Obstructed = 3;
    public const int Unresolved = 4;

    public static int Of(JobResult outcome) => outcome.Result?.Status switch
    {
        WannierStatus.Obstructed => Obstructed,
        WannierStatus.Unresolved => Unresolved,
        _ => Done,
    };

    /// <summary>The code that a seed would give if it were run alone. An unfinished one counts as a fault.</summary>
    public static int Of(SeedStatus status) => status switch
    {
        SeedStatus.Ok => Done,
        SeedStatus.Obstructed => Obstructed,
        SeedStatus.Unresolved => Unresolved,
        SeedStatus.Failed => BadInput,
        _ => InternalFault,
    };
}
