using WannierGpu.Input.States;
using WannierGpu.Input.Win;
using WannierGpu.Output;
using WannierGpu.Report.Drawing;

namespace WannierGpu.Jobs.Post;

/// <summary>geninterp: energies and velocities at the points of a file.</summary>
internal sealed class ListTask(PostSettings settings, string path) : IPostTask
{
    /// <summary>The energies that are held at once.</summary>
    private const int MostStates = 1 << 20;

    private readonly PointListFile _list = PointListFile.Read(path, settings.Cell);
    private readonly bool _velocities = settings.Text.Flag("geninterp_alsofirstder");
    private readonly string _ending = settings.Text.Logical("geninterp_single_file") == false ? "_geninterp_00000.dat" : "_geninterp.dat";

    public string Name => "geninterp";

    public void Write(Spectrum[] results, PostRun run)
    {
        var (size, most) = (settings.Functions, Math.Max(1, MostStates / settings.Functions));
        run.Outputs.StageText(_ending, text =>
        {
            text.Comments(
                Provenance.Header.Trim(), "Input file comment: " + _list.Comment,
                " Kpt_idx  K_x (1/ang)       K_y (1/ang)        K_z (1/ang)       Energy (eV)"
                + (_velocities ? "      EnergyDer_x       EnergyDer_y       EnergyDer_z" : ""));
            for (var first = 0; first < _list.Points.Length; first += most)
            {
                var bands = run.At(_list.Points[first..Math.Min(first + most, _list.Points.Length)], _velocities);
                for (var n = 0; n < bands.Values.Length; n++)
                {
                    var (k, v) = (settings.Cell.WaveVector(_list.Points[first + n / size]), bands.Slopes?[n] ?? default);
                    ReadOnlySpan<double> row = [k.X, k.Y, k.Z, bands.Values[n], v.X, v.Y, v.Z];
                    text.Integer(_list.Indices[first + n / size], 10).WideRow(row[..(_velocities ? 7 : 4)]);
                }
            }
        });
        run.Findings.Groups.Add(new("Listed points", $"The energies at the points of {Path.GetFileName(path)}, in their order.", () =>
        {
            var shown = Enumerable.Range(0, _list.Points.Length).Thinned(400);
            var bands = run.At(Array.ConvertAll(shown, n => _list.Points[n]));
            return [new("Bands", "Point", "Energy (eV)", PathTask.Curves(Array.ConvertAll(shown, n => n + 1.0), bands))];
        }));
    }
}
