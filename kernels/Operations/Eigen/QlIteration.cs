using static WannierGpu.Kernels.HermitianEigensolver;

namespace WannierGpu.Kernels;

/// <summary>
/// Diagonalises a real tridiagonal matrix by implicit QL sweeps with Wilkinson's shift, accumulating the rotations if there is room for
/// them, and sorts the eigenvalues. Every lane goes through every sweep; where a lane has nothing to do, its rotation is exactly 1.
/// </summary>
internal readonly struct QlIterationKernel(Matrices workspace, Matrices rotations, Matrices values) : IKernel
{
    /// <summary>
    /// Convergence is cubic and takes two or three sweeps an eigenvalue. This bound only ends the loop for input that is not finite.
    /// </summary>
    private const int MostSweeps = 60;

    /// <summary>Half a unit in the last place: a coupling this far below the matrix's norm changes no eigenvalue.</summary>
    private const double Negligible = 1.1e-16;

    public Extent Extent => new(1, 1, (long)values.Columns * values.Columns * (150 + 14 * rotations.Columns));

    public void Run<T, TMemory>(in Work<T, TMemory> work)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        Tile<T, TMemory> space = work.Open(workspace), vectors = work.Open(rotations), sorted = work.Open(values);
        var size = values.Columns;
        T norm = 0.0;
        for (var i = 0; i < size; i++)
        {
            norm = LaneMath.Max(norm, T.Abs(space[Band, i].Re) + T.Abs(space[Band, i].Im));
            for (var j = 0; j < rotations.Columns; j++)
                vectors[i, j] = new ComplexLane<T>(i == 2 * j ? 1.0 : 0.0, i == 2 * j + 1 ? 1.0 : 0.0);
        }

        var tolerance = norm * Negligible;
        for (var top = 0; top < size - 1; top++)
        {
            for (var sweep = 0; sweep < MostSweeps && T.AnyLess(tolerance, T.Abs(space[Band, top].Im)); sweep++)
                Sweep(space, vectors, top, tolerance);
        }

        for (var i = 0; i < size; i++)
        {
            T value = space[Band, i].Re, rank = 0.0;
            for (var j = 0; j < i; j++)
                rank += T.IfLess(value, space[Band, j].Re, 0.0, 1.0);
            for (var j = i + 1; j < size; j++)
                rank += T.IfLess(space[Band, j].Re, value, 1.0, 0.0);
            space[Spare, i] = new ComplexLane<T>(rank, value);
        }

        for (var place = 0; place < size; place++)
        {
            var value = space[Spare, place].Im;
            for (var i = 0; i < size; i++)
                value = T.IfLess(T.Abs(space[Spare, i].Re - place), 0.5, space[Spare, i].Im, value);
            sorted[0, place] = new ComplexLane<T>(value, 0.0);
        }
    }

    /// <summary>Chases a bulge up the block that starts at <paramref name="top"/> and ends at the first negligible coupling.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Sweep<T, TMemory>(Tile<T, TMemory> space, Tile<T, TMemory> vectors, int top, T tolerance)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<T>
    {
        var size = values.Columns;
        T bottom = size - 1, bottomValue = space[Band, size - 1].Re;
        for (var i = size - 2; i >= top; i--)
        {
            var entry = space[Band, i];
            bottom = T.IfLess(tolerance, T.Abs(entry.Im), bottom, i);
            bottomValue = T.IfLess(tolerance, T.Abs(entry.Im), bottomValue, entry.Re);
        }

        var head = space[Band, top];
        var half = (space[Band, top + 1].Re - head.Re) * 0.5;
        var radius = T.Sqrt(T.AddProduct(half * half, head.Im, head.Im)) + LaneMath.Tiny;
        var shift = head.Re - head.Im * head.Im / (half + T.IfLess(half, 0.0, -radius, radius));

        T pivot = bottomValue - shift, sine = 1.0, cosine = 1.0, carried = 0.0;
        for (var i = size - 2; i >= top; i--)
        {
            T row = i;
            ComplexLane<T> upper = space[Band, i], lower = space[Band, i + 1];
            T bulge = sine * upper.Im, coupling = cosine * upper.Im;
            var squares = T.AddProduct(bulge * bulge, pivot, pivot);
            var length = T.Sqrt(squares);
            var scale = 1.0 / (length + LaneMath.Tiny);
            T s = bulge * scale, c = T.IfLess(0.0, squares, pivot * scale, 1.0);
            var diagonal = lower.Re - carried;
            var mixed = T.AddProduct((upper.Re - diagonal) * s, c + c, coupling);

            var updated = new ComplexLane<T>(T.AddProduct(diagonal, s, mixed), T.IfLess(row + 1.0, bottom, length, 0.0));
            space[Band, i + 1] = ComplexLane<T>.IfLess(row, bottom, updated, lower);
            carried = T.IfLess(row, bottom, s * mixed, carried);
            pivot = T.IfLess(row, bottom, T.AddProduct(-coupling, c, mixed), pivot);
            sine = T.IfLess(row, bottom, s, sine);
            cosine = T.IfLess(row, bottom, c, cosine);

            var turn = T.IfLess(row, bottom, s, 0.0);
            for (long p = vectors.At(i, 0), end = vectors.At(i, rotations.Columns); p < end; p += rotations.ColumnStride)
            {
                ComplexLane<T> x = vectors.Load(p), y = vectors.Load(p + rotations.RowStride);
                vectors.Store(p, (cosine * x).PlusScaled(-turn, y));
                vectors.Store(p + rotations.RowStride, (cosine * y).PlusScaled(turn, x));
            }
        }

        space[Band, top] = ComplexLane<T>.IfLess(top, bottom, new(head.Re - carried, pivot), head);
    }
}
