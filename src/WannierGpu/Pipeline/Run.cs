namespace WannierGpu.Pipeline;

/// <summary>What every stage is given: the settings, the link with the caller, and somewhere to leave a sentence for the user.</summary>
internal sealed record Run(WannierOptions Options, RunMonitor Monitor, Remarks Remarks);
