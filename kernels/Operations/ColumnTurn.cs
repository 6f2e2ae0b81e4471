namespace WannierGpu.Kernels;

/// <summary>
/// One step of the column contraction, V ← V R, where R = 1 − (e + y)(e + y)†/(1 + y†e) + 2 y e† is the unitary matrix that takes
/// e = (1, 0, …) to y and leaves their complement alone, and y is (1 − t) e + t c, normalised. V is m×n, and the row c is a unit
/// vector of length n other than −e. An item is a row of V, whose columns a crew shares.
/// </summary>
internal readonly struct ColumnTurnKernel(Matrices v, Matrices c, GridMap time) : IKernel
{
    public Extent Extent => new(v.Rows, 1, 16 * v.Columns);

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> frame = work.Open(v), target = work.Open(c);
        time.Split(work.Index, out var c0, out var c1, out var c2);
        var t = time.Combine(c0, c1, c2);

        var head = new ComplexLane<T>(1.0 - t, 0.0).PlusScaled(t, target[0, 0]);
        T tail = 0.0;
        for (var j = 1 + work.Rank; j < v.Columns; j += work.Crew)
            tail += target[0, j].Norm;
        tail = CrewMerge.Of<Total, T, TMemory>(work, new(tail, 0.0)).Re;
        var scale = 1.0 / T.Sqrt(T.AddProduct(head.Norm, t * t, tail) + LaneMath.Tiny);

        // y₀, and yⱼ = weight cⱼ for the others; then 1/(1 + y₀*).
        var y0 = scale * head;
        var weight = scale * t;
        var w0 = new ComplexLane<T>(y0.Re + 1.0, y0.Im);
        var reciprocal = 1.0 / (w0.Norm + LaneMath.Tiny) * w0;
        for (var i = work.FirstRow; i < work.EndRow; i++)
        {
            var (first, rest) = (frame[i, 0], ComplexLane<T>.Zero);
            for (var j = 1 + work.Rank; j < v.Columns; j += work.Crew)
                rest = rest.Plus(frame[i, j], target[0, j]);

            rest = CrewMerge.Of<Total, T, TMemory>(work, rest);
            var alongY = (weight * rest).Plus(first, y0);
            var factor = weight * ((alongY + first) * reciprocal);
            if (work.Rank == 0)
                frame[i, 0] = alongY;
            for (var j = 1 + work.Rank; j < v.Columns; j += work.Crew)
                frame[i, j] = frame[i, j].MinusConjugate(target[0, j], factor);
        }
    }
}

internal static class ColumnTurn
{
    private const int Warp = 32;

    /// <inheritdoc cref="ColumnTurnKernel"/>
    public static Chain Turn(this Chain chain, Matrices v, Matrices c, GridMap time)
    {
        Chain.RequireShape(c, 1, v.Columns);
        return chain.AddShared(new ColumnTurnKernel(v, c, time), v.Columns < Warp ? 1 : Warp, v, c);
    }
}
