using WannierGpu.Output;

namespace WannierGpu.Jobs.Post;

/// <summary>berry_task = kubo: the optical conductivity and the joint density of states.</summary>
internal sealed class OpticalTask : IPostTask
{
    private const string Photon = "ħω (eV)";

    private static readonly string[] Diagonal = ["s_xx", "s_yy", "s_zz"], Skew = ["a_yz", "a_zx", "a_xy"];

    public OpticalTask(PostSettings settings)
    {
        var (fermi, smearing) = (settings.FermiEnergy("berry_task"), settings.Smearing("kubo_"));
        if (smearing.Width == 0)
            throw settings.Win.Error("berry_task", "without adaptive smearing, kubo needs a kubo_smr_fixed_en_width above zero.");
        var reach = settings.Top - (settings.FrozenMax is null ? settings.Range.Min : fermi);
        Properties =
        [
            new OpticalConductivity(settings.Mesh("berry_"), settings.Grid("kubo_freq_", 0, reach, 0.01), fermi)
            {
                Smearing = smearing,
                HighestEnergy = settings.Energy("kubo_eigval_max") ?? settings.Top,
            },
        ];
    }

    public string Name => "kubo";

    public IReadOnlyList<MeshProperty> Properties { get; }

    public void Write(Spectrum[] results, PostRun run)
    {
        var sigma = results[0];
        run.Outputs.StageText("-jdos.dat", text => text.Table(sigma, ["jdos"]));
        foreach (var name in (string[])[.. Diagonal, "s_xy", "s_xz", "s_yz", .. Skew])
            run.Outputs.StageText(
                $"-kubo_{char.ToUpperInvariant(name[0])}{name[1..]}.dat", text => text.Table(sigma, ["re_" + name, "im_" + name]));

        Plot Part(string title, string part, string[] names) =>
            Plot.Of(title, Photon, "σ (S/cm)", sigma, names.Select(name => part + name));
        run.Findings.Groups.Add(new(
            "Optical conductivity", $"Between bands, from {PostSettings.Describe(Properties[0].Mesh)}, for one electron in a state.", () =>
            [
                Part("Absorption: real part", "re_", Diagonal), Part("Dispersion: imaginary part", "im_", Diagonal),
                Part("Circular dichroism: antisymmetric, imaginary part", "im_", Skew),
                Plot.Of("Joint density of states", Photon, "Pairs per eV and cell", sigma, "jdos"),
            ]));
    }
}
