namespace WannierGpu.Report.Drawing;

/// <summary>Values at [column, row], with row 0 at the bottom, coloured from <paramref name="Low"/> to <paramref name="High"/>.</summary>
internal sealed record HeatMap(double[,] Values, double Low, double High)
{
    /// <summary>Where the bar of colours is, in pixels from the map.</summary>
    public const double BarGap = 8, BarWidth = 11;

    /// <summary>Over more than a decade, a linear scale would show the peaks and nothing else.</summary>
    public bool IsLogarithmic => Low > 0 && High > 10 * Low;

    public static byte[] Bar() => Png.Encode(1, Steps, Colours.Ramp, (_, row) => Steps - 1 - row);

    public byte[] Image() => Png.Encode(
        Values.GetLength(0), Values.GetLength(1), Colours.Ramp, (column, row) => Step(Values[column, Values.GetLength(1) - 1 - row]));

    private static int Steps => Colours.Ramp.Colors.Count;

    private int Step(double value)
    {
        var share = IsLogarithmic ? Math.Log(value / Low, High / Low) : (value - Low) / (High - Low);
        return Math.Clamp((int)(share * Steps), 0, Steps - 1);
    }
}
