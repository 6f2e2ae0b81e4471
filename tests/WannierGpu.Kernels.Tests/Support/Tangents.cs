namespace WannierGpu.Kernels.Tests;

/// <summary>Anti-Hermitian matrices, in MathNet.</summary>
internal static class Tangents
{
    public static Dense Draw(Bench bench, int size)
    {
        var x = bench.Draw(size, size);
        return x - x.ConjugateTranspose();
    }

    public static Dense Pack(Dense w)
    {
        var indices = Enumerable.Range(0, w.RowCount).ToArray();
        var above = indices.SelectMany(j => indices[..j].Select(i => Math.Sqrt(2) * w[i, j]));
        var diagonal = indices.Chunk(2)
            .Select(pair => new Complex(w[pair[0], pair[0]].Imaginary, pair.Length > 1 ? w[pair[1], pair[1]].Imaginary : 0));
        return Dense.Build.DenseOfColumnArrays([.. above, .. diagonal]);
    }

    public static Dense Exponential(Dense w)
    {
        var evd = (w * -Complex.ImaginaryOne).Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Hermitian);
        var phases = Dense.Build.DiagonalOfDiagonalVector(evd.EigenValues.Map(angle => Complex.FromPolarCoordinates(1, angle.Real)));
        return evd.EigenVectors * phases * evd.EigenVectors.ConjugateTranspose();
    }
}
