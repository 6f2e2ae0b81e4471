using WannierGpu.Cli.Batch;

namespace WannierGpu.Cli.Display;

/// <summary>Shows a batch's progress on standard output. Several threads use it at once.</summary>
internal interface IBatchDisplay
{
    /// <summary>Follows a seed that is large enough to be worth it.</summary>
    IProgress<WannierProgress> Watch(string seed);

    void Show(string seed, Row row);
}
