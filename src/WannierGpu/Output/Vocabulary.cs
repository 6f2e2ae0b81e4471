namespace WannierGpu.Output;

/// <summary>The words in which every output describes a result.</summary>
internal static class Vocabulary
{
    public static string Name(this WannierStatus status) => status switch
    {
        WannierStatus.Ok => "ok",
        WannierStatus.Partial => "partial",
        WannierStatus.Obstructed => "obstructed",
        _ => "unresolved",
    };

    public static string Name(this Disentanglement method) => method == Disentanglement.Joint ? "joint" : "smv";

    public static string Name(this StartingGauge start) => start switch
    {
        StartingGauge.Logarithm => "log",
        StartingGauge.Projections => "amn",
        StartingGauge.Checkpoint => "restart",
        _ => "column",
    };
}
