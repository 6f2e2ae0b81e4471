using WannierGpu.Input.Win;
using WannierGpu.Output;

namespace WannierGpu.Jobs.Post;

/// <summary>dos: the density of states.</summary>
internal sealed class DosTask(PostSettings settings) : IPostTask
{
    public string Name => "dos";

    public IReadOnlyList<MeshProperty> Properties { get; } =
    [
        new DensityOfStates(
            settings.Mesh("dos_"), settings.Grid("dos_energy_", settings.Range.Min - PostSettings.Margin, settings.Top, 0.01))
        {
            Smearing = settings.Smearing("dos_"),
            ElectronsPerState = settings.ElectronsPerState,
            Functions = Array.ConvertAll(settings.Text.Indices("dos_project", settings.Functions), n => n - 1),
        },
    ];

    public static Plot PlotOf(Spectrum dos) => Plot.Of("Density of states", "Energy (eV)", "Electrons per eV and cell", dos, "dos");

    public void Write(Spectrum[] results, PostRun run)
    {
        var (dos, mesh) = (results[0], PostSettings.Describe(Properties[0].Mesh));
        run.Outputs.StageText("-dos.dat", text => text.Table(dos, dos.Names));
        run.Findings.Groups.Add(new(
            "Density of states",
            FormattableString.Invariant($"From {mesh}. The range holds {dos["dos"].Sum() * dos.Energies.Step:0.000} electrons."),
            () => [PlotOf(dos)]));
    }
}
