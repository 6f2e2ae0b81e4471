namespace WannierGpu.Input.Checkpoint;

/// <summary>How far the run had come when it wrote a checkpoint, which decides where restart = default takes it up.</summary>
internal enum CheckpointStage
{
    /// <summary>"middis", which is ours alone: disentanglement was interrupted, and only the subspace means anything.</summary>
    Disentangling,

    /// <summary>"postdis": the gauge is still to be minimised. Wannier90 writes its centres and spreads as zeros.</summary>
    Disentangled,

    /// <summary>"postwann": the minimisation has ended.</summary>
    Localised,
}
