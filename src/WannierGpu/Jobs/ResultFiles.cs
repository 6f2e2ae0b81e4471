using WannierGpu.Input.Win;
using WannierGpu.Interpolation;
using WannierGpu.Output;

namespace WannierGpu.Jobs;

/// <summary>Every file that is made from the Wannier functions: what a .win asks for, and what the command line adds.</summary>
internal sealed class ResultFiles
{
    private const Outputs OperatorFiles = Outputs.Hamiltonian | Outputs.Positions | Outputs.TightBinding;

    private readonly WinFile? _win;
    private readonly Outputs _kinds;

    /// <summary>A model has no <paramref name="win"/>, and gets Wannier90's defaults.</summary>
    public ResultFiles(WinFile? win, Outputs extra)
    {
        (_win, _kinds) = (win, extra);
        if (win is not null)
        {
            _kinds |= (win.Outputs.WriteUMatrices ? Outputs.UMatrices : 0) | (win.Outputs.WriteXyz ? Outputs.Centres : 0)
                | (win.Outputs.WriteHr ? Outputs.Hamiltonian : 0) | (win.Outputs.WriteRmn ? Outputs.Positions : 0)
                | (win.Outputs.WriteTb ? Outputs.TightBinding : 0) | (win.BandPlot.Enabled ? Outputs.Bands : 0);
        }
    }

    /// <summary>Whether the band energies, from the .eig, must be given to <see cref="Stage"/>.</summary>
    public bool NeedsEnergies =>
        Wants(Outputs.Hamiltonian | Outputs.TightBinding | Outputs.Bands)
            || _win is { Outputs.WriteHrDiag: true } or { FermiSurface: not null };

    /// <summary>In eV, for the Fermi surface.</summary>
    public double? FermiEnergy { get; init; }

    private bool InHomeCell => _win?.Outputs.TranslateHomeCell ?? false;

    /// <summary>
    /// For before the long work: checks the band path, the UNK files, the memory, and that no output would replace an input.
    /// Returns about how many bytes the files will take, for <see cref="OutputSet.EnsureRoom"/>.
    /// </summary>
    public long Check(OutputSet outputs, UnitCell cell, KGrid grid, int bands, int functions)
    {
        double total = 0, elements = (double)grid.Count * functions * functions, coefficients = (double)grid.Count * bands * functions;
        Expect(Outputs.UMatrices, "_u.mat", 31 * elements + 47.0 * grid.Count);
        Expect(bands > functions ? Outputs.UMatrices : 0, "_u_dis.mat", 31 * coefficients);
        Expect(Outputs.GaugeAmn, "_gauge.amn", 52 * coefficients);
        Expect(Outputs.Centres, "_centres.xyz", 56.0 * functions);

        // The boundary of the Wigner–Seitz cell adds about 0.6 of a layer of vectors along each sampled direction.
        var listed = elements;
        for (var axis = 0; axis < 3; axis++)
            listed *= grid.Size[axis] > 1 ? 1 + 0.6 / grid.Size[axis] : 1;
        Expect(Outputs.Hamiltonian, "_hr.dat", 50 * listed);
        Expect(Outputs.Positions, "_r.dat", 98 * listed);
        Expect(Outputs.TightBinding, "_tb.dat", 154 * listed);
        Expect(OperatorFiles, "_wsvec.dat", 56 * listed);
        if (Wants(OperatorFiles | Outputs.Bands | Outputs.Report))
            MemoryBudget.Require(16 * elements * (Wants(Outputs.Positions | Outputs.TightBinding) ? 5 : 2), "Interpolation");
        if (Wants(Outputs.Bands | Outputs.Report))
            Expect(Outputs.Bands, "_band.dat", 33.0 * (functions + 2) * Path(cell, grid, []).Points.Count);
        if (_win?.FermiSurface is { } mesh)
        {
            outputs.EnsureReplaceable(".bxsf");
            MemoryBudget.Require(16.0 * mesh.Count * functions, "The Fermi surface");
            total += 17 * Math.Pow(mesh.Size.X + 1, 3) * functions;
        }

        if (_win is { FunctionPlot.Enabled: true })
            total += new FunctionPlots(_win).Check(outputs);
        return (long)total;

        void Expect(Outputs kinds, string suffix, double bytes)
        {
            if (!Wants(kinds))
                return;
            outputs.EnsureReplaceable(suffix);
            total += bytes;
        }
    }

    /// <summary>Stages the files. The <paramref name="energies"/> are in eV, at [k × bands + n] in the grid's order.</summary>
    public StagedResults Stage(
        OutputSet outputs, WannierFunctions functions, KPointList points, IReadOnlyList<double>? energies, IReadOnlyList<Atom> atoms,
        Device device, CancellationToken cancellation = default)
    {
        if (NeedsEnergies)
            ArgumentNullException.ThrowIfNull(energies);
        if (Wants(Outputs.UMatrices))
            outputs.StageText("_u.mat", text => GaugeWriter.WriteUnitary(text, functions.Gauge, points));
        if (Wants(Outputs.UMatrices) && functions.Subspace is { } subspace)
            outputs.StageText("_u_dis.mat", text => GaugeWriter.WriteSubspace(text, subspace, points));
        if (Wants(Outputs.GaugeAmn))
            outputs.StageText("_gauge.amn", text => GaugeWriter.WriteAsProjections(text, functions, points));
        if (Wants(Outputs.Centres))
            outputs.StageText("_centres.xyz", text => CentresWriter.Write(text, functions, atoms, InHomeCell));

        if (_win is not null)
            StageMoments(outputs, functions, _win);

        var notes = new List<string>();
        if (_win is { FunctionPlot.Enabled: true })
            notes.AddRange(new FunctionPlots(_win).Stage(outputs, functions, device.Threads, cancellation));
        var hamiltonian = energies is not null && (NeedsEnergies || Wants(Outputs.Report))
            ? functions.Hamiltonian(energies, device.Threads)
            : null;
        var staged = Wants(OperatorFiles) || hamiltonian is not null
            ? StageInterpolated(outputs, functions, hamiltonian, device, notes)
            : new StagedResults(notes, null, null);
        return staged with { Tables = Tables };

        void Tables(ColumnWriter text)
        {
            if (_win is { Outputs.WriteHrDiag: true })
                WoutTables.OnSite(text, hamiltonian!);
            if (_win is { Outputs.WriteProj: true } && functions.Subspace is { } states && energies is not null)
                WoutTables.Projections(text, states, points, energies);
        }
    }

    private static void StageMoments(OutputSet outputs, WannierFunctions functions, WinFile win)
    {
        if (win.Outputs.WriteBvec)
            outputs.StageText(".bvec", text => MomentsWriter.WriteNeighbours(text, win, functions.Overlaps.Neighbours));
        if (win.Outputs.WriteR2mn)
            outputs.StageText(".r2mn", text => MomentsWriter.WriteSecondMoments(text, functions));
        if (win.Outputs.WriteVdw)
            outputs.StageText(".vdw", text => MomentsWriter.WriteDispersion(text, functions, win.Outputs));
    }

    private bool Wants(Outputs anyOf) => (_kinds & anyOf) != 0;

    private StagedResults StageInterpolated(
        OutputSet outputs, WannierFunctions functions, LatticeOperator? hamiltonian, Device device, List<string> notes)
    {
        var cell = new WignerSeitzCell(functions.Cell, functions.Grid, _win?.WignerSeitz.Tolerance ?? WignerSeitzCell.DefaultTolerance);
        var shifts = new MinimalDistanceShifts(cell, functions, _win?.WignerSeitz.UseDistance ?? true);
        if (Wants(OperatorFiles))
            StageOperators(outputs, functions, cell, shifts, hamiltonian, device.Threads);
        if (_win?.FermiSurface is { } mesh)
        {
            var energies = Of(LatticeSeries.Fold(cell, shifts, hamiltonian!)).On(mesh, device, default);
            outputs.StageText(".bxsf", text => FermiSurfaceWriter.Write(text, functions.Cell, mesh, energies, FermiEnergy ?? 0));
            if (FermiEnergy is null)
                notes.Add($"No fermi_energy is given, so {outputs.Seed}.bxsf says 0 eV.");
        }

        if (hamiltonian is null || !Wants(Outputs.Bands | Outputs.Report))
            return new StagedResults(notes, null, null);

        // A truncation goes by the distance to the nearest image, whatever use_ws_distance says.
        var plot = _win?.BandPlot ?? new BandPlotSettings(false, [], BandPath.DefaultPoints);
        var series = LatticeSeries.Fold(cell, plot.Cut is null ? shifts : new(cell, functions, true), hamiltonian);
        var bands = Along(Path(functions.Cell, functions.Grid, notes), plot.Cut is { } cut ? series.Truncated(cut, functions) : series);
        if (Wants(Outputs.Bands))
            StageBands(outputs, bands, plot);
        return new StagedResults(notes, bands, Wants(Outputs.Report) ? series.Decay(functions) : null);

        BandStructure Along(BandPath path, LatticeSeries hoppings)
        {
            Vec3[] points = [.. path.Points.Select(point => point.K)];
            var request = new BandRequest(Projected: Array.ConvertAll(plot.Projected, n => n - 1));
            var values = Of(hoppings).At(points, request, device, default);
            return new BandStructure(
                path, [.. values.Values.Chunk(hoppings.Size)])
            { Weights = values.Shares?.Chunk(hoppings.Size).ToArray() };
        }

        Interpolator Of(LatticeSeries hoppings) => new(functions.Cell, hoppings.Size, _ => hoppings);
    }

    private static void StageBands(OutputSet outputs, BandStructure bands, BandPlotSettings plot)
    {
        outputs.StageText("_band.kpt", text => BandWriter.WritePoints(text, bands.Path));
        outputs.StageText("_band.labelinfo.dat", text => BandWriter.WriteLabels(text, bands.Path));
        if (plot.Grace)
            outputs.StageText("_band.agr", text => BandWriter.WriteGrace(text, bands));
        outputs.StageText("_band.dat", text => BandWriter.WriteEnergies(text, bands));
        if (plot.Gnuplot)
            outputs.StageText("_band.gnu", text => BandWriter.WriteScript(text, bands, outputs.Seed + "_band.dat"));
        if (bands.Weights is not null)
            outputs.StageText("_band_proj.gnu", text => BandWriter.WriteScript(text, bands, outputs.Seed + "_band.dat", coloured: true));
    }

    private void StageOperators(
        OutputSet outputs, WannierFunctions functions, WignerSeitzCell cell, MinimalDistanceShifts shifts, LatticeOperator? hamiltonian,
        int threads)
    {
        LatticeOperator[] position = Wants(Outputs.Positions | Outputs.TightBinding)
            ? [functions.Position(0, threads), functions.Position(1, threads), functions.Position(2, threads)]
            : [];
        (Outputs Kinds, string Suffix, Action<ColumnWriter> Write)[] files =
        [
            (Outputs.TightBinding, "_tb.dat",
                text => TightBindingWriter.WriteModel(text, functions.Cell, cell, hamiltonian!, position)),
            (Outputs.Positions, "_r.dat", text => TightBindingWriter.WritePositions(text, cell, position)),
            (Outputs.Hamiltonian, "_hr.dat", text => TightBindingWriter.WriteHamiltonian(text, cell, hamiltonian!)),
            (OperatorFiles, "_wsvec.dat", text => TightBindingWriter.WriteShifts(text, cell, shifts, functions.Count)),
        ];
        files = Array.FindAll(files, file => Wants(file.Kinds));
        Concurrently.For(files.Length, threads, i => outputs.StageText(files[i].Suffix, files[i].Write));
    }

    private BandPath Path(UnitCell cell, KGrid grid, List<string> notes)
    {
        var steps = _win?.BandPlot.Points ?? BandPath.DefaultPoints;
        if (_win is { BandPlot.Listed: [_, ..] listed })
            return new BandPath(cell, listed);
        if (_win is not { BandPlot.Path: [_, ..] lines })
        {
            var segments = DefaultPath.For(cell, grid);
            var corners = segments.Select(segment => $" – {segment.EndLabel} {segment.End}");
            notes.Add(
                $"No kpoint_path is given, so the bands follow {segments[0].StartLabel} {segments[0].Start}{string.Concat(corners)}.");
            return new BandPath(cell, segments, steps);
        }

        try
        {
            return new BandPath(cell, lines, steps);
        }
        catch (InputException fault)
        {
            throw _win.Error("kpoint_path", fault.Message);
        }
    }
}
