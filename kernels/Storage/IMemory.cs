namespace WannierGpu.Kernels;

/// <summary>How a kernel reaches its executor's memory.</summary>
internal interface IMemory<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>Consecutive doubles, one to a lane.</summary>
    T Load(long address);

    void Store(long address, T value);

    /// <summary>One double, in every lane.</summary>
    T Broadcast(long address);

    /// <summary>Turns whole numbers into addresses, ready for <see cref="Gather"/>.</summary>
    LaneAddresses Locate(T addresses);

    /// <summary>In each lane, the double at that lane's address plus <paramref name="offset"/>.</summary>
    T Gather(in LaneAddresses addresses, long offset);
}

/// <summary>An address for each lane. Those beyond the lane type's width are unused, and the compilers drop them.</summary>
internal struct LaneAddresses
{
    public long A0, A1, A2, A3, A4, A5, A6, A7;
}
