using System.Globalization;
using OxyPlot.Axes;

namespace WannierGpu.Report.Drawing;

/// <summary>The kinds of axis that a <see cref="Chart"/> can have.</summary>
internal static class Scales
{
    /// <summary>An axis that fits its data.</summary>
    public static Axis Linear(string title) => new LinearAxis { Title = title, MinimumPadding = 0.04, MaximumPadding = 0.04 };

    public static Axis Linear(string title, double low, double high) => new LinearAxis { Title = title, Minimum = low, Maximum = high };

    /// <summary>Whole numbers from 0.</summary>
    public static Axis Count(string title, int last) =>
        new LinearAxis { Title = title, Minimum = -0.03 * last, Maximum = 1.03 * last, MinimumMajorStep = 1 };

    /// <summary>One period of a reduced coordinate.</summary>
    public static Axis Period(string title, double from = 0) =>
        new LinearAxis { Title = title, Minimum = from, Maximum = from + 1, MajorStep = 0.25 };

    public static Axis Marked(string title, double low, double high, IReadOnlyList<(double At, string Label)> marks) =>
        new MarkedAxis([.. marks.Select(mark => mark.At).Distinct()])
        {
            Title = title,
            Minimum = low,
            Maximum = high,
            LabelFormatter = at => marks.MinBy(mark => Math.Abs(mark.At - at)).Label,
        };

    public static Axis Logarithmic(string title, double low, double high) =>
        new DecadeAxis { Title = title, Minimum = low, Maximum = high, LabelFormatter = value => Power(value, high / low) };

    /// <summary>A logarithmic axis with some room about its data, which must be positive.</summary>
    public static Axis Logarithmic(string title, IEnumerable<double> values)
    {
        var (low, high) = (values.Min(), values.Max());
        var room = Math.Max(1.6, Math.Pow(high / low, 0.05));
        return Logarithmic(title, low / room, high * room);
    }

    /// <summary>An axis's number as a subscript: "₁" for axis 0.</summary>
    public static char Subscript(int axis) => "₁₂₃"[axis];

    private static string Power(double value, double range)
    {
        if (range < DecadeAxis.Narrow)
            return value.ToString("G4", CultureInfo.InvariantCulture);
        var exponent = ((int)Math.Round(Math.Log10(value))).ToString(CultureInfo.InvariantCulture);
        return exponent == "0" ? "1" : "10" + string.Concat(exponent.Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
    }

    private sealed class MarkedAxis(double[] marks) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (marks, marks, []);
    }

    private sealed class DecadeAxis : LogarithmicAxis
    {
        /// <summary>A range narrower than this has too few powers of ten, and is marked at 2 and 5 times them as well.</summary>
        public const double Narrow = 1000;

        private const int MostMarks = 7;

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            var (first, last) = ((int)Math.Floor(Math.Log10(Minimum)), (int)Math.Ceiling(Math.Log10(Maximum)));
            double[] factors = Maximum / Minimum < Narrow ? [1, 2, 5] : [1];
            var marks = Enumerable.Range(first, last - first + 1).Where(decade => decade % ((last - first) / MostMarks + 1) == 0)
                .SelectMany(decade => factors.Select(factor => factor * Math.Pow(10, decade)))
                .Where(mark => Minimum <= mark && mark <= Maximum).ToArray();
            (majorLabelValues, majorTickValues, minorTickValues) = (marks, marks, []);
        }
    }
}
