using OxyPlot;

namespace WannierGpu.Report.Drawing;

/// <summary>The colours of every figure. Those that appear together stay apart for the colour-blind.</summary>
internal static class Colours
{
    public static OxyColor Blue { get; } = OxyColor.Parse("#1F62B0");

    public static OxyColor Orange { get; } = OxyColor.Parse("#E0681B");

    public static OxyColor Green { get; } = OxyColor.Parse("#12917A");

    public static OxyColor Ink { get; } = OxyColor.Parse("#27303B");

    public static OxyColor Grey { get; } = OxyColor.Parse("#A3ACB8");

    public static OxyColor Faint { get; } = OxyColor.Parse("#E9ECF0");

    /// <summary>For maps: lightness rises evenly from the lowest value to the highest. Few steps keep the images small.</summary>
    public static OxyPalette Ramp { get; } = OxyPalette.Interpolate(
        96, [.. "#140E36 #3B0F70 #721F81 #A8327D #DE4968 #FA7F5E #FEBB81 #FCFDBF".Split(' ').Select(OxyColor.Parse)]);

    /// <summary>One for each kind of atom, in turn. None is <see cref="Orange"/>, which marks the centres.</summary>
    public static IReadOnlyList<OxyColor> Species { get; } =
        [Blue, Green, .. "#8A5FBF #56B4E9 #6B7280 #CC79A7 #8C8A1F".Split(' ').Select(OxyColor.Parse)];

    public static string Css(this OxyColor colour) => colour.IsVisible() ? $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}" : "none";

    public static OxyColor Paler(this OxyColor colour, double share = 0.6) => OxyColor.Interpolate(colour, OxyColors.White, share);
}
