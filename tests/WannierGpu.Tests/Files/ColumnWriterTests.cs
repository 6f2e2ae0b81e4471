using System.Globalization;
using System.Text;
using WannierGpu.Files;

namespace WannierGpu.Tests.Files;

public class ColumnWriterTests
{
    [Fact]
    public void Fields_that_fit_look_as_in_Fortran()
    {
        Assert.Equal("  -12    0", Written(text => text.Integer(-12, 5).Integer(0, 5)));
        Assert.Equal("   -0.000000    3.141593  +0.50", Written(
            text => text.Fixed(-1e-9, 12, 6).Fixed(Math.PI, 12, 6).Fixed(0.5, 7, 2, plus: true)));
        Assert.Equal(" -0.88112E-02  0.00000E+00", Written(text => text.Exponential(-8.8112e-3, 13, 5).Exponential(0, 13, 5)));
        Assert.Equal("  0.10000E+02  1.000E+01", Written(text => text.Exponential(9.999999, 13, 5).Scientific(9.9999, 11, 3)));
        Assert.Equal("Γ   |", Written(text => text.Text("Γ", 4).Text("|")));
    }

    [Fact]
    public void Columns_that_overflow_widen_and_never_touch()
    {
        Assert.Equal("99999 100000 -1234", Written(text => text.Integer(99_999, 5).Integer(100_000, 5).Integer(-1234, 5)));
        Assert.Equal("-100.500000 -1234.250000", Written(text => text.Fixed(-100.5, 10, 6).Fixed(-1234.25, 10, 6)));
        Assert.Equal("0.10000E-199 NaN", Written(text => text.Exponential(1e-200, 8, 5).Fixed(double.NaN, 2, 1)));
        Assert.Equal("-9223372036854775808", Written(text => text.Integer(long.MinValue, 5)));
    }

    [Fact]
    public void Rounding_is_that_of_exact_decimal_arithmetic()
    {
        var random = new Random(1);
        var cases = new List<(double Value, int Decimals)>();
        for (var i = 0; i < 20_000; i++)
        {
            var decimals = random.Next(1, 17);
            var nearTie = (random.Next(1_000_000) + 0.5) / Math.Pow(10, decimals);
            var power = Math.Pow(10, random.Next(-20, 20));
            cases.Add(((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-30, 30)), decimals));
            cases.Add((i % 2 == 0 ? Math.BitIncrement(power) : Math.BitDecrement(power), decimals));
            if (!double.IsInteger(nearTie * (1 << 20)))
                cases.Add((nearTie, decimals));
        }

        var lines = Written(text => cases.ForEach(c => text.Fixed(c.Value, 0, c.Decimals).Scientific(c.Value, 0, c.Decimals).Line()))
            .Split('\n');
        foreach (var ((value, decimals), line) in cases.Zip(lines))
        {
            var scientific = value.ToString($"E{decimals}", CultureInfo.InvariantCulture);
            Assert.Equal(
                $"{value.ToString($"F{decimals}", CultureInfo.InvariantCulture)} {scientific.Remove(scientific.Length - 3, 1)}", line);
        }
    }

    [Fact]
    public void An_exact_tie_goes_to_the_even_digit() =>
        Assert.Equal("0.12 0.38", Written(text => text.Fixed(0.125, 0, 2).Fixed(0.375, 0, 2)));

    [Fact]
    public void Text_longer_than_the_buffer_keeps_its_place()
    {
        var long1 = new string('é', 100_000);
        Assert.Equal($"a{long1} 1", Written(text => text.Text("a").Text(long1).Integer(1, 1)));
    }

    private static string Written(Action<ColumnWriter> write)
    {
        using var stream = new MemoryStream();
        using (var text = new ColumnWriter(stream))
            write(text);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
