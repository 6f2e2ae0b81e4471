using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace WannierGpu.Bloch;

/// <summary>The inner loop of every Fourier sum on the host.</summary>
internal static class ComplexRows
{
    /// <summary>y ← y + a x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(this Span<Complex> y, Complex a, ReadOnlySpan<Complex> x)
    {
        x = x[..y.Length];
        var done = 0;
        if (Vector256.IsHardwareAccelerated)
        {
            var sums = MemoryMarshal.Cast<Complex, Vector256<double>>(y);
            var terms = MemoryMarshal.Cast<Complex, Vector256<double>>(x);
            var real = Vector256.Create(a.Real);
            var imaginary = Vector256.Create(-a.Imaginary, a.Imaginary, -a.Imaginary, a.Imaginary);
            for (var i = 0; i < sums.Length; i++)
                sums[i] += real * terms[i] + imaginary * Vector256.Shuffle(terms[i], Vector256.Create(1L, 0, 3, 2));
            done = 2 * sums.Length;
        }

        for (var i = done; i < y.Length; i++)
            y[i] += a * x[i];
    }

    /// <summary>e^(2πi <paramref name="turns"/>), exact at every quarter turn.</summary>
    public static Complex Phase(double turns)
    {
        var (sin, cos) = double.SinCosPi(2 * turns);
        return new Complex(cos, sin);
    }
}
