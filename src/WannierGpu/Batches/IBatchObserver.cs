namespace WannierGpu;

/// <summary>Follows this process's share of a batch. Several threads use it at once.</summary>
public interface IBatchObserver
{
    /// <summary>Told first how many seeds the share holds.</summary>
    void Begin(int seeds);

    /// <summary>Follows a seed that is large enough to be worth it.</summary>
    IProgress<WannierProgress> Watch(string seed);

    /// <summary>Told of each seed as it ends.</summary>
    void Show(string seed, BatchRow row);
}
