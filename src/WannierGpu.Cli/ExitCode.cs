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
}
