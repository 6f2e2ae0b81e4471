namespace WannierGpu.Kernels;

/// <summary>The sizes of one pass of a Stockham transform, which sees a column as an array [outer, radix, rest, stride].</summary>
/// <param name="Outer">The number of transforms that lie one after another.</param>
/// <param name="Radix">The length of the small transforms that this pass does; any number from 2 up.</param>
/// <param name="Rest">The length that later passes will transform.</param>
/// <param name="Stride">The number of transforms that are interleaved.</param>
/// <param name="Done">The product of the radices of earlier passes on this axis.</param>
/// <param name="Sign">The sign of the exponent.</param>
internal readonly record struct PassShape(int Outer, int Radix, int Rest, int Stride, int Done, int Sign);

/// <summary>
/// y[o, p, t, q] = ω(radix × rest)^(pt) Σⱼ ω(radix)^(jt) x[o, j, p, q], with ω(n) = exp(±2πi/n) read from a table of the axis's roots
/// of unity. An item is one small transform. Terms j and radix − j are paired, and so are outputs t and radix − t.
/// </summary>
internal readonly struct FourierPassKernel(Matrices x, Matrices y, Matrices roots, PassShape shape) : IKernel
{
    public Extent Extent => new(shape.Outer * shape.Rest, shape.Stride, 3L * shape.Radix * (shape.Radix + 6));

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> source = work.Open(x), result = work.Open(y), table = work.OpenTable(roots);
        long radix = shape.Radix, stride = shape.Stride, outputStep = stride * y.RowStride, inputStep = shape.Rest * stride * x.RowStride;

        // Places in the table, in bytes: one turn, and the step from one root of the radix to the next.
        long firstRoot = table.At(0, 0), turn = roots.Columns * roots.ColumnStride, rootStep = turn / radix;
        T sign = shape.Sign;
        for (var row = work.FirstRow; row < work.EndRow; row++)
        {
            long outer = row / shape.Rest, p = row - outer * shape.Rest, twiddleStep = p * shape.Done * roots.ColumnStride;
            for (var q = work.FirstColumn; q < work.EndColumn; q++)
            {
                long first = source.At((outer * radix * shape.Rest + p) * stride + q, 0), last = first + (radix - 1) * inputStep;
                var at = result.At(row * radix * stride + q, 0);
                var sum = source.Load(first);
                for (var from = first + inputStep; from <= last; from += inputStep)
                    sum += source.Load(from);
                result.Store(at, sum);

                T middleSign = -1.0;
                for (long t = 1; 2 * t <= radix; t++)
                {
                    ComplexLane<T> even = source.Load(first), odd = ComplexLane<T>.Zero;
                    long up = first + inputStep, down = last;
                    for (long advance = t * rootStep, root = advance; up < down; up += inputStep, down -= inputStep)
                    {
                        ComplexLane<T> a = source.Load(up), b = source.Load(down), omega = table.Broadcast(firstRoot + root);
                        even = even.PlusScaled(omega.Re, a + b);
                        odd = odd.PlusScaled(omega.Im, a - b);
                        root += advance - turn;
                        root += turn & (root >> 63);
                    }

                    if (up == down)
                        even = even.PlusScaled(middleSign, source.Load(up));
                    middleSign = -middleSign;

                    odd = new ComplexLane<T>(odd.Im * -sign, odd.Re * sign);
                    ComplexLane<T> twiddle = table.Broadcast(firstRoot + t * twiddleStep),
                        mirror = table.Broadcast(firstRoot + (radix - t) * twiddleStep);
                    result.Store(at + (radix - t) * outputStep, (even - odd) * new ComplexLane<T>(mirror.Re, mirror.Im * sign));
                    result.Store(at + t * outputStep, (even + odd) * new ComplexLane<T>(twiddle.Re, twiddle.Im * sign));
                }
            }
        }
    }
}
