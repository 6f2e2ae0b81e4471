using WannierGpu.Input.States;
using WannierGpu.Input.Win;

namespace WannierGpu.Jobs;

/// <summary>What a caller gives in place of a seed's files.</summary>
/// <param name="Settings">Keywords and blocks, with their lines. They come before those of any .win.</param>
/// <param name="ReadsWin">Whether there is a .win too.</param>
internal sealed record HeldSeed(IReadOnlyDictionary<string, string[]> Settings, bool ReadsWin)
{
    /// <summary>By ending. No .mmn, .amn or .eig on the disk is read.</summary>
    public Dictionary<string, Func<WinFile, EntryFile>> States { get; } = [];
}
