namespace WannierGpu.Cli.Display;

/// <summary>Shows a job's progress and its result on standard output.</summary>
internal interface IDisplay
{
    JobResult Follow(string seed, Func<IProgress<WannierProgress>, JobResult> run);

    void Show(JobResult outcome);
}
