using WannierGpu.Input.Win;

namespace WannierGpu.Output;

/// <summary>The matrices that make the Wannier functions, with the k-points in the user's order.</summary>
internal static class GaugeWriter
{
    /// <summary>SEED_u.mat: the unitary U(k).</summary>
    public static void WriteUnitary(ColumnWriter text, MatrixField gauge, KPointList points) => WriteMatrices(text, gauge, null, points);

    /// <summary>
    /// SEED_u_dis.mat. As in Wannier90, the first row is the lowest band in the outer window, and rows of zeros fill the end.
    /// </summary>
    public static void WriteSubspace(ColumnWriter text, Subspace subspace, KPointList points) =>
        WriteMatrices(text, subspace.States, subspace.InWindow, points);

    /// <summary>The total V(k) in the format of an .amn, so that as projections it gives these same functions.</summary>
    public static void WriteAsProjections(ColumnWriter text, WannierFunctions functions, KPointList points)
    {
        var bands = functions.Bands;
        text.Line(Provenance.Header).Integer(new Int3(bands, points.Count, functions.Count), 12).Line();
        for (var k = 0; k < points.Count; k++)
        {
            var v = functions.TotalGauge(points.GridIndex(k));
            for (var i = 0; i < v.Length; i++)
            {
                text.Integer(i % bands + 1, 5).Integer(i / bands + 1, 5).Integer(k + 1, 5);
                text.Fixed(v[i].Real, 18, 12).Fixed(v[i].Imaginary, 18, 12).Line();
            }
        }
    }

    private static void WriteMatrices(ColumnWriter text, MatrixField field, bool[]? inWindow, KPointList points)
    {
        text.Line(Provenance.Header).Integer(new Int3(points.Count, field.Columns, field.Rows), 12).Line();
        for (var listed = 0; listed < points.Count; listed++)
        {
            var (k, point) = (points.GridIndex(listed), points.Points[listed]);
            text.Line().Fixed(point.X, 15, 10).Fixed(point.Y, 15, 10, plus: true).Fixed(point.Z, 15, 10, plus: true).Line();

            // Wannier90 prints a plus sign on every number of a matrix but the first.
            var matrix = field[k];
            var written = 0;
            for (var n = 0; n < field.Columns; n++)
            {
                for (var m = 0; m < field.Rows; m++)
                {
                    var element = matrix[n * field.Rows + m];
                    if (inWindow is null || inWindow[k * field.Rows + m])
                        text.Fixed(element.Real, 15, 10, plus: written++ > 0).Fixed(element.Imaginary, 15, 10, plus: true).Line();
                }

                for (; written < (n + 1) * field.Rows; written++)
                    text.Fixed(0, 15, 10, plus: true).Fixed(0, 15, 10, plus: true).Line();
            }
        }
    }
}
