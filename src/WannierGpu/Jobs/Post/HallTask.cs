using WannierGpu.Input.Win;
using WannierGpu.Output;

namespace WannierGpu.Jobs.Post;

/// <summary>berry_task = ahc: the anomalous Hall conductivity, in the log and for a scan in a file.</summary>
internal sealed class HallTask(PostSettings settings) : IPostTask
{
    public string Name => "ahc";

    public IReadOnlyList<MeshProperty> Properties { get; } =
    [
        new HallConductivity(settings.Mesh("berry_"), settings.FermiLevels("berry"))
        {
            Refinement = settings.Text.Integer("berry_curv_adpt_kmesh", 1, HallConductivity.MostRefinement) ?? 1,
            Threshold = (settings.Text.NonNegative("berry_curv_adpt_kmesh_thresh") ?? 100) * settings.CurvatureUnit.Size,
        },
    ];

    public void Write(Spectrum[] results, PostRun run)
    {
        var (hall, levels, mesh) = (results[0], results[0].Energies, Properties[0].Mesh);
        Vec3 At(int n) => new(hall["x"][n], hall["y"][n], hall["z"][n]);
        run.Findings.Blocks.Add(text =>
        {
            text.Text(" Interpolation grid:").Integer(mesh, 6).Line();
            for (var n = 0; n < levels.Count; n++)
            {
                text.Line().Text(" Fermi energy (ev):").Fixed(levels[n], 10, 4).Line();
                text.Text("  Points triggering refinement:").Integer((long)Math.Round(hall["refined"][n] * mesh.X * mesh.Y * mesh.Z), 5)
                    .Text("(").Fixed(100 * hall["refined"][n], 5, 2).Line("%)");
                text.Line().Line(" AHC (S/cm)       x          y          z").Text(" ==========").Fixed(At(n), 11, 4).Line();
            }
        });
        if (levels.Count == 1)
        {
            var ((x, y, z), from) = (At(0), PostSettings.Describe(mesh));
            run.Findings.Notes.Add(FormattableString.Invariant(
                $"Anomalous Hall conductivity at {levels.First} eV, from {from}: ({x:0.0000}, {y:0.0000}, {z:0.0000}) S/cm"));
            return;
        }

        run.Outputs.StageText("-ahc-fermiscan.dat", text =>
        {
            for (var n = 0; n < levels.Count; n++)
                text.Fixed(levels[n], 12, 6).Fixed(At(n), 13, 6).Line();
        });
        run.Findings.Groups.Add(new(
            "Hall conductivity", $"From {PostSettings.Describe(mesh)}. The components x, y and z are σ_yz, σ_zx and σ_xy.",
            () => [Plot.Of("Anomalous Hall conductivity", "Fermi energy (eV)", "σ (S/cm)", hall, "x", "y", "z")]));
    }
}
