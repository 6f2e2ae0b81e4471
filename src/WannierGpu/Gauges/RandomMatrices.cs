using System.Numerics;
using WannierGpu.Kernels;

namespace WannierGpu.Gauges;

internal static class RandomMatrices
{
    /// <summary>Numbers whose real and imaginary parts are independent and normally distributed.</summary>
    public static Complex[] Gaussian(this Random random, int count, bool real)
    {
        var values = new Complex[count];
        foreach (ref var z in values.AsSpan())
        {
            z = Complex.FromPolarCoordinates(Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());
            z = real ? z.Real : z;
        }

        return values;
    }

    /// <summary>One unitary, or orthogonal, matrix from the uniform distribution.</summary>
    public static Batch Unitary(this Random random, Executor executor, int size, bool real)
    {
        var matrix = executor.NewTable(size, size, random.Gaussian(size * size, real));
        executor.Orthonormalise(matrix);
        return matrix;
    }
}
