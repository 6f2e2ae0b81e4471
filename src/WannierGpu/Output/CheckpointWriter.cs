using System.Text;
using WannierGpu.Input.Checkpoint;
using WannierGpu.Input.Setup;
using WannierGpu.Input.Win;
using static WannierGpu.Input.Checkpoint.CheckpointLayout;

namespace WannierGpu.Output;

/// <summary>Writes the .chk of Wannier90 3.1, a matrix at a time. <see cref="CheckpointLayout"/> lists its records.</summary>
internal static class CheckpointWriter
{
    /// <summary>About the size of the file, to check for room before the work.</summary>
    public static long Bytes(int kPoints, int bands, int functions, int pairs) =>
        (long)kPoints * functions * ComplexBytes * ((2L * pairs + 1) * functions + (bands > functions ? bands : 0));

    /// <summary>Writes <paramref name="functions"/> with the k-points in the order of <paramref name="win"/>.</summary>
    public static void Write(Stream stream, WinFile win, WannierFunctions functions, CheckpointStage stage)
    {
        var (order, steps, isUsual) = StoredNeighbours.For(win, functions.Overlaps.Neighbours);
        var file = new RecordWriter(stream);
        var header = Encoding.ASCII.GetBytes(Provenance.Stamp + " ");
        header[HeaderLength - 1] = isUsual ? (byte)' ' : OwnSteps;
        file.Record(header.AsSpan(0, HeaderLength));
        WriteProblem(file, win, functions.Subspace?.States.Rows ?? functions.Count);
        file.Record(order.Count);
        file.Record(functions.Count);
        file.Record(Label(stage));
        file.Record(functions.Subspace is null ? 0 : 1);
        if (functions.Subspace is { } subspace)
        {
            file.Record([functions.Spread.Invariant]);
            WriteSubspace(file, win.KPoints, subspace);
        }

        file.Begin((long)functions.Gauge.Values.Length * ComplexBytes);
        for (var k = 0; k < functions.Grid.Count; k++)
            file.Append(functions.Gauge[win.KPoints.GridIndex(k)]);
        WriteOverlaps(file, win.KPoints, functions.Overlaps, order, steps);
        WriteSpread(file, functions.Spread);
        if (!isUsual)
        {
            file.Begin(3 * sizeof(int) * steps.Length);
            foreach (var step in steps)
                file.Append(step);
        }

        file.Flush();
    }

    private static void WriteProblem(RecordWriter file, WinFile win, int bands)
    {
        var (cell, kPoints) = (win.Cell, win.KPoints);
        file.Record(bands);
        file.Record(win.ExcludeBands.Count);
        file.Begin(win.ExcludeBands.Count * sizeof(int));
        for (var i = 0; i < win.ExcludeBands.Count; i++)
            file.Append(win.ExcludeBands[i]);
        file.Record(Matrix(cell[0], cell[1], cell[2]));
        file.Record(Matrix(cell.Reciprocal(0), cell.Reciprocal(1), cell.Reciprocal(2)));
        file.Record(kPoints.Count);
        file.Begin(3 * sizeof(int));
        file.Append(kPoints.Grid.Size);
        file.Begin(3L * sizeof(double) * kPoints.Count);
        for (var k = 0; k < kPoints.Count; k++)
            file.Append(kPoints.Points[k]);
    }

    /// <summary>Wannier90 keeps the rows of the bands in the window at the top of each matrix, and zeros below.</summary>
    private static void WriteSubspace(RecordWriter file, KPointList kPoints, Subspace subspace)
    {
        var (bands, functions) = (subspace.States.Rows, subspace.States.Columns);
        var sizes = new int[kPoints.Count];
        file.Begin((long)subspace.InWindow.Length * sizeof(int));
        for (var k = 0; k < kPoints.Count; k++)
        {
            foreach (var inside in subspace.InWindow.AsSpan(kPoints.GridIndex(k) * bands, bands))
            {
                file.Append(inside ? 1 : 0);
                sizes[k] += inside ? 1 : 0;
            }
        }

        file.Begin((long)sizes.Length * sizeof(int));
        foreach (var size in sizes)
            file.Append(size);
        file.Begin((long)subspace.States.Values.Length * ComplexBytes);
        var packed = new Complex[bands * functions];
        for (var k = 0; k < kPoints.Count; k++)
        {
            Array.Clear(packed);
            var point = kPoints.GridIndex(k);
            var states = subspace.States[point];
            for (int band = 0, row = 0; band < bands; band++)
            {
                if (!subspace.InWindow[point * bands + band])
                    continue;
                for (var n = 0; n < functions; n++)
                    packed[n * bands + row] = states[n * bands + band];
                row++;
            }

            file.Append(packed);
        }
    }

    /// <summary>Half of the matrices are held, and the others are M(k, −b) = M(k − b, b)†.</summary>
    private static void WriteOverlaps(RecordWriter file, KPointList kPoints, Overlaps overlaps, NeighbourOrder order, Int3[] steps)
    {
        var (fields, isOpposite) = (new MatrixField[steps.Length], new bool[steps.Length]);
        for (var pair = 0; pair < steps.Length; pair++)
        {
            var held = overlaps.Neighbours.IndexOf(steps[pair]);
            (fields[pair], isOpposite[pair]) = (overlaps[held], overlaps.Neighbours.Steps[held] != steps[pair]);
        }

        var size = overlaps.Bands;
        Span<Complex> adjoint = new Complex[size * size];
        file.Begin((long)kPoints.Count * order.Count * adjoint.Length * ComplexBytes);
        for (var k = 0; k < kPoints.Count; k++)
        {
            var point = kPoints.GridIndex(k);
            foreach (var link in order.At(k))
            {
                var isHeld = link.IsBackward == isOpposite[link.Pair];
                if (!isHeld)
                    Adjoint(fields[link.Pair][kPoints.GridIndex(link.To)], adjoint, size);
                file.Append(isHeld ? fields[link.Pair][point] : adjoint);
            }
        }
    }

    private static void WriteSpread(RecordWriter file, Spread spread)
    {
        var count = spread.Spreads.Count;
        file.Begin(3 * sizeof(double) * count);
        for (var n = 0; n < count; n++)
            file.Append(spread.Centres[n]);
        file.Begin(sizeof(double) * count);
        for (var n = 0; n < count; n++)
            file.Append(spread.Spreads[n]);
    }
}
