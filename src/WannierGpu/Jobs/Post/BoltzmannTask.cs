using WannierGpu.Input.Win;
using WannierGpu.Output;

namespace WannierGpu.Jobs.Post;

/// <summary>boltzwann: conductivity, Seebeck coefficient and K, for ranges of chemical potential and temperature.</summary>
internal sealed class BoltzmannTask : IPostTask
{
    /// <summary>In eV: the least by which the distribution reaches beyond the outer window.</summary>
    private const double Margin = 0.2;

    private const int MostRows = 5_000_000;

    /// <summary>The places of xx, xy, yy, xz, yz and zz in a tensor.</summary>
    private static readonly int[] Packed = [0, 1, 4, 2, 5, 8];

    private readonly EnergyGrid _potentials, _temperatures;
    private readonly int? _normal;
    private readonly double _volume;

    public BoltzmannTask(PostSettings settings)
    {
        var (text, window, (min, max)) = (settings.Text, settings.Win.Disentanglement, settings.Range);
        (_potentials, _temperatures) =
            (settings.Grid("boltz_mu_", null, null, null, true), settings.Grid("boltz_temp_", null, null, null, true));
        settings.Positive("boltz_temp_min");
        if ((long)_potentials.Count * _temperatures.Count > MostRows)
            throw settings.Win.Error("boltz_mu_step", $"there are more than {MostRows} pairs of a chemical potential and a temperature.");
        (_normal, _volume) = (text.Choice("boltz_2d_dir", "x", "y", "z", "no") is < 3 and var axis ? axis : null, settings.Cell.Volume);

        var shift = !text.Flag("boltz_bandshift") ? default : (
            (text.Integer("boltz_bandshift_firstband", 1, settings.Functions) ?? (int)settings.Missing("boltz_bandshift_firstband")) - 1,
            settings.Energy("boltz_bandshift_energyshift") ?? settings.Missing("boltz_bandshift_energyshift"));
        var (mesh, smearing, step) = (settings.Mesh("boltz_"), settings.Smearing("boltz_tdf_", adapts: false), "boltz_tdf_energy_step");
        var margin = Math.Max(Margin, 3 * smearing.Width ?? 0);
        var (low, high) = (window.WindowMin ?? min, window.WindowMax ?? max);
        var energies = settings.Blaming(step, () => EnergyGrid.Within(0, high - low + 2 * margin, settings.Positive(step, 0.001)));
        var distribution = new TransportDistribution(mesh, energies with { First = low - margin })
        {
            Smearing = smearing,
            Shift = shift,
            ElectronsPerState = settings.ElectronsPerState,
            RelaxationTime = settings.Positive("boltz_relax_time", 10),
        };
        Properties = !text.Flag("boltz_calc_also_dos") ? [distribution] :
        [
            distribution,
            new DensityOfStates(mesh, settings.Grid("boltz_dos_energy_", min - PostSettings.Margin, max + PostSettings.Margin, 0.001, true))
            {
                Smearing = settings.Smearing("boltz_dos_"),
                Shift = shift,
                ElectronsPerState = settings.ElectronsPerState,
                RefinesFlatBands = true,
            },
        ];
    }

    public string Name => "boltzwann";

    public IReadOnlyList<MeshProperty> Properties { get; }

    public void Write(Spectrum[] results, PostRun run)
    {
        var (tdf, stamp, count) = (results[0], Provenance.Header.Trim(), _temperatures.Count);
        var all = new TransportCoefficients[_potentials.Count * count];
        Concurrently.For(all.Length, run.Device.Threads, n =>
            all[n] = TransportDistribution.Integrate(tdf, _potentials[n / count], _temperatures[n % count], _normal));
        run.Outputs.StageText("_tdf.dat", text => text.Comments(
            stamp, "The transport distribution, in eV fs/(angstrom hbar^2), against the energy in eV.", "", "Energy" + Heads("TDF"), "", "")
            .Table(tdf, tdf.Names, wide: true));
        Stage("_elcond.dat", Packed, c => c.Conductivity, "[Electrical conductivity, in 1/Ohm/m]", "Mu(eV) Temp(K)" + Heads("ElCond"));
        Stage("_sigmas.dat", Packed, c =>
            c.SigmaS, "[Conductivity times Seebeck coefficient, in A/m/K]", "Mu(eV) Temp(K)" + Heads("(Sigma*S)"));
        Stage(
            "_seebeck.dat", [.. Enumerable.Range(0, 9)], c => c.Seebeck, "[Seebeck coefficient, in V/K]",
            "Mu(eV) Temp(K)" + string.Concat(Enumerable.Range(0, 9).Select(n => $" Seebeck_{"xyz"[n / 3]}{"xyz"[n % 3]}")));
        Stage(
            "_kappa.dat", Packed, c => c.Kappa, "[K, in W/m/K]", "[With no current, the thermal conductivity is", " K - T Sigma S^2.]",
            "Mu(eV) Temp(K)" + Heads("Kappa"));
        if (results is [_, var dos])
        {
            run.Outputs.StageText("_boltzdos.dat", text => text.Comments(
                stamp, FormattableString.Invariant($"Cell volume (ang^3): {_volume:0.0000}"), "Energy(eV) DOS")
                .Table(dos, dos.Names, wide: true));
        }

        if (all.Count(c => double.IsNaN(c.Seebeck[0])) is > 0 and var undefined)
        {
            run.Findings.Warnings.Add($"In {undefined} of {all.Length} rows the conductivity has no inverse, so the Seebeck coefficient " +
                "is NaN. There are no carriers there, or the mesh is too coarse, or a sheet lacks boltz_2d_dir.");
        }

        run.Findings.Groups.Add(new(
            "Boltzmann transport", $"From {PostSettings.Describe(Properties[0].Mesh)}, with a constant relaxation time.", () =>
            [
                Draw("Electrical conductivity", "σ (MS/m)", 1e-6, c => c.Conductivity),
                    Draw("Seebeck coefficient", "S (µV/K)", 1e6, c => c.Seebeck),
                Draw("Thermal coefficient", "K (W/m K)", 1, c => c.Kappa), .. results.Skip(1).Select(DosTask.PlotOf),
            ]));

        string Heads(string name) => string.Concat(tdf.Names.Select(component => $" {name}_{component}"));

        void Stage(string ending, int[] places, Func<TransportCoefficients, IReadOnlyList<double>> tensor, params string[] heads) =>
            run.Outputs.StageText(ending, text =>
            {
                text.Comments([stamp, .. heads]);
                for (var n = 0; n < all.Length; n++)
                    text.WideRow([_potentials[n / count], _temperatures[n % count], .. places.Select(place => tensor(all[n])[place])]);
            });

        // Against the chemical potential at the lowest temperature, or if there is only one, against the temperature.
        Plot Draw(string title, string unit, double scale, Func<TransportCoefficients, IReadOnlyList<double>> tensor)
        {
            var (grid, stride, axis, held) = _potentials.Count > 1
                ? (_potentials, count, "Chemical potential (eV)", FormattableString.Invariant($"{_temperatures.First} K"))
                : (_temperatures, 1, "Temperature (K)", FormattableString.Invariant($"{_potentials.First} eV"));
            double[] x = [.. Enumerable.Range(0, grid.Count).Select(n => grid[n])];
            return new(
                $"{title}, at {held}", axis, unit,
                [.. "xyz".Select((a, i) => new Curve($"{a}{a}", x, [.. x.Select((_, n) => scale * tensor(all[n * stride])[4 * i])]))]);
        }
    }
}
