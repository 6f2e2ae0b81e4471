namespace WannierGpu.Kernels;

internal static class CrewMerge
{
    /// <summary>Gives every thread of a crew the merger of all their values, by halving. With no crew, that is its own value.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> Of<TReducer, T, TMemory>(in Work<T, TMemory> work, ComplexLane<T> own)
        where TReducer : unmanaged, IReducer
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        for (var half = work.Crew >> 1; half > 0; half >>= 1)
        {
            work.Memory.Stage(work.Seat, own.Re);
            work.Memory.Stage(work.Seat + ThreadGrid.GroupSize, own.Im);
            work.Meet();
            var other = work.Seat ^ (half << work.LaneBits);
            own = TReducer.Merge(own, new(work.Memory.Staged(other), work.Memory.Staged(other + ThreadGrid.GroupSize)));
            work.Meet();
        }

        return own;
    }
}
