namespace WannierGpu.Gauges;

internal static class RandomNumbers
{
    /// <summary>Numbers whose real and imaginary parts are independent and normally distributed.</summary>
    public static Complex[] Gaussian(this Random random, int count)
    {
        var values = new Complex[count];
        foreach (ref var z in values.AsSpan())
            z = Complex.FromPolarCoordinates(Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())), Math.Tau * random.NextDouble());

        return values;
    }
}
