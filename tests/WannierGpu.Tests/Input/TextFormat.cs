using System.Numerics;
using System.Text;
using WannierGpu.Input.Models;
using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Input;

/// <summary>A text format: a valid sample, and its reader, reduced to the numbers that it returns.</summary>
internal sealed record TextFormat(string Name, string Text, Func<string, IEnumerable<double>> Numbers)
{
    public static TextFormat[] All { get; } =
    [
        new("s.win", Sample.Small.Win, path => Flatten(WinFile.Read(path))),
        new("s.mmn", Sample.Small.Mmn, path => MmnFile.Read(path, WinBeside(path), threads: 2).Fields.SelectMany(Flatten)),
        new("s.amn", Sample.Small.Amn, path => Flatten(AmnFile.Read(path, WinBeside(path)))),
        new("s.eig", Sample.Small.Eig, path => EigFile.Read(path, WinBeside(path))),
        new("m_hr.dat", SampleModel.Hr, path => Flatten(HamiltonianFile.Read(path, _ => null).Hoppings.ToField().Hoppings)),
        new("m_tb.dat", SampleModel.Tb, path => Flatten(ModelFiles.Read(path))),
        new("m_wsvec.dat", SampleModel.Wsvec, path => Flatten(ModelFiles.Read(Beside(path, "m_hr.dat")))),
        new("m_centres.xyz", SampleModel.Centres, path => Flatten(CentresFile.Read(path).Centres)),
    ];

    public byte[] Bytes => Encoding.UTF8.GetBytes(Text);

    public static TextFormat Named(string name) => All.Single(format => format.Name == name);

    /// <summary>A folder with every sample in it.</summary>
    public static Scratch Folder()
    {
        var scratch = new Scratch();
        foreach (var format in All)
            scratch.Write(format.Name, format.Text);
        return scratch;
    }

    /// <summary>Reads <paramref name="bytes"/> in place of this format's sample.</summary>
    public double[] Read(byte[] bytes)
    {
        using var scratch = Folder();
        File.WriteAllBytes(scratch[Name], bytes);
        return [.. Numbers(scratch[Name])];
    }

    public double[] Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    private static string Beside(string path, string name) => Path.Combine(Path.GetDirectoryName(path), name);

    private static WinFile WinBeside(string path) => WinFile.Read(Beside(path, "s.win"));

    private static IEnumerable<double> Flatten(MatrixField field) =>
        field.Values.ToArray().SelectMany((Complex z) => new[] { z.Real, z.Imaginary });

    private static IEnumerable<double> Flatten(IEnumerable<Vec3> vectors) => vectors.SelectMany(v => new[] { v.X, v.Y, v.Z });

    private static IEnumerable<double> Flatten(WinFile win) => [win.NumWann, .. Flatten([win.Cell[0], win.Cell[2], .. win.KPoints.Points])];

    private static IEnumerable<double> Flatten(ModelFiles model) => [.. Flatten(model.Hoppings), .. Flatten(model.Positions)];
}
