using System.Globalization;

namespace WannierGpu.Output;

/// <summary>SEED.wout, for people. The lines that programs look for in Wannier90's have the same words and columns.</summary>
internal sealed class WoutWriter(ColumnWriter text, Findings findings)
{
    private readonly WannierResult _result = findings.Result;
    private readonly WoutPage _page = new(text, findings.LengthUnit);

    private string Unit => _page.Unit;

    private double Length => _page.Length;

    private double Area => Length * Length;

    public void Write(IReadOnlyList<StageTime> times)
    {
        _page.Open(findings.Seed, _result.Neighbours.Cell, findings.Atoms, _result.Count, isSetup: false);
        _page.Box(" WANNIERISE ");
        var limits = _result.Options.Convergence;
        _page.Setting("Total number of iterations", $"{limits.MaxIterations}");
        _page.Setting("Convergence tolerence", limits.Tolerance.ToString("0.000E+00", CultureInfo.InvariantCulture));
        _page.Box("");
        Stencil();
        Disentanglement();
        if (_result.HasOwnTopology)
            Topology();
        if (_result.Functions is { } functions)
        {
            Minimisation();
            FinalState(functions.Spread);
            Accuracy();
            findings.Staged?.Tables?.Invoke(text);
        }

        _page.Remarks(_result.Warnings, _result.Notes);
        _page.Heading("Time");
        foreach (var (stage, seconds) in times)
            text.Text(" Time for ").Text(stage, 15).Fixed(seconds, 11, 3).Line(" (sec)");
        text.Text(" Total Execution Time", 25).Fixed(StageTime.Total(times), 11, 3).Line(" (sec)").Line();
        if (_result.Functions is not null)
            text.Line(" All done: WannierGpu exiting").Line(" All done: wannier90 exiting");
        else
            text.Line(" Exiting with no Wannier functions");
    }

    private void Stencil()
    {
        var (neighbours, size) = (_result.Neighbours, _result.Neighbours.Grid.Size);
        _page.Heading("Grid");
        text.Text("             Grid size =").Integer(size.X, 3).Text(" x").Integer(size.Y, 3).Text(" x").Integer(size.Z, 3)
            .Text("      Total points =").Integer(neighbours.Grid.Count, 5).Line().Line();
        text.Text("   Neighbours, each with its opposite: the step, b (").Text(Unit).Text("^-1) and the weight (").Text(Unit).Line("^2)");
        for (var b = 0; b < neighbours.Count; b++)
            text.Integer(neighbours.Steps[b], 5).Fixed(1 / Length * neighbours.Vectors[b], 13, 6)
                .Fixed(Area * neighbours.Weights[b], 16, 6).Line();
    }

    private void Disentanglement()
    {
        if (_result is not { Entanglement: { } windows, Energies: { } energies })
            return;

        _page.Heading("Disentanglement");
        Window("Outer:", windows.Outer.Bounded(energies));
        if (windows.Frozen is { } frozen)
            Window("Inner:", frozen.Bounded(energies));
        var history = _result.SubspaceCourse?.History ?? [];
        if (_result.Disentanglement == WannierGpu.Disentanglement.Joint)
            text.Line(" The subspace and the gauge are minimised together, below.");
        if (history.Count > 0)
            text.Line("    Iter     Omega_I(i-1)      Omega_I(i)      Delta (frac.)");
        for (var n = 1; n < history.Count; n++)
        {
            text.Integer(n, 8).Fixed(Area * history[n - 1], 17, 8).Fixed(Area * history[n], 17, 8)
                .Scientific(history[n] == 0 ? 0 : history[n - 1] / history[n] - 1, 16, 3).Line("    <-- DIS");
        }

        if (history.Count > 0 && _result.SubspaceCourse!.Converged)
            text.Line().Spaces(13).Line("<<< Disentanglement convergence criteria satisfied >>>");
        if ((history.Count > 0 ? history[^1] : _result.Functions?.Spread.Invariant) is { } invariant)
            text.Line().Text("        Final Omega_I ").Fixed(Area * invariant, 15, 8).Text(" (").Text(Unit).Line("^2)");
    }

    private void Window(string name, EnergyWindow window) =>
        text.Text(" |").Spaces(19).Text(name).Fixed(window.Min, 11, 5).Text("  to").Fixed(window.Max, 11, 5).Text("  (eV)", 25).Line("|");

    private void Accuracy()
    {
        if (_result.BandError is not { } error)
            return;

        _page.Heading("Interpolated bands");
        if (_result.Candidates.Count > 0)
            text.Text("   Functions   Frozen to (eV)   Spread (").Text(Unit + "^2)", 8).Line("   Estimate (meV)");
        foreach (var rung in _result.Candidates)
        {
            text.Integer(rung.Functions, 12).Fixed(rung.FrozenMax, 17, 4).Fixed(Area * rung.Spread, 17, 6).Fixed(rung.Estimate, 19, 1)
                .Line(rung.Functions == _result.Count ? "  chosen" : "");
        }

        text.Text(" Band error: ").Line(error.ToString());
    }

    private void Topology()
    {
        _page.Heading("Topology");
        if (_result.Gap is { } gap)
            text.Text(" Smallest gap:  ").Line(gap.ToString());
        text.Text(" Chern numbers: ").Line(_result.Chern?.ToString() ?? "unknown");
        if (_result.Z2 is { } z2)
            text.Text(" Z2:            ").Line(z2.ToString());
        if (_result.Explanation is { } explanation)
            text.Text(" ").Line(explanation);
    }

    private void Minimisation()
    {
        _page.Heading("Minimisation");
        text.Text(" Start: ").Text(_result.Start.Name()).Text(", on ").Text(_result.Device).Text(". Evaluations:")
            .Integer(_result.Evaluations, 0)
            .Line(_result.Converged ? ". Converged." : ". Not converged.");
        text.Line(" Lines marked 'smooth' give a form of the spread without logarithms, which is lowered first.");
        State("Initial State", _result.Course!.Initial.Centres, _result.Course.Initial.Spreads);
        text.Text("   Iter  Delta Spread      Spread (").Text(Unit).Line("^2)");
        for (var n = 0; n < _result.Course!.History.Count; n++)
        {
            var (now, before) = (_result.Course!.History[n], _result.Course!.History[Math.Max(n - 1, 0)]);
            text.Integer(n, 7).Exponential(now.Form == before.Form ? Area * (now.Value - before.Value) : 0, 14, 3)
                .Fixed(Area * now.Value, 20, 10)
                .Line(now.Form switch { SpreadForm.Smooth => "  smooth", SpreadForm.Penalised => "  with the penalty", _ => "" });
        }

        if (_result.Course.Converged && _result.Options.Convergence.MaxIterations > 0)
            text.Line().Spaces(13).Line("<<< Wannierisation convergence criteria satisfied >>>");
    }

    private void State(string title, IReadOnlyList<Vec3> centres, IReadOnlyList<double> spreads)
    {
        text.Line().Text(" ").Line(title);
        var (sum, total) = (default(Vec3), 0.0);
        for (var n = 0; n < _result.Count; n++)
        {
            Centre(text.Text("  WF centre and spread").Integer(n + 1, 5).Spaces(1), centres[n], spreads[n]);
            (sum, total) = (sum + centres[n], total + spreads[n]);
        }

        Centre(text.Text("  Sum of centres and spreads"), sum, total);
        text.Line();
    }

    private void FinalState(Spread spread)
    {
        State("Final State", spread.Centres, spread.Spreads);
        if (_result.Options.Objective.Functions is { } count)
        {
            Selective(spread, count);
            return;
        }

        text.Text(("Spreads (" + Unit + "^2)").PadLeft(24), 31).Text("Omega I      =").Fixed(Area * spread.Invariant, 16, 9).Line();
        text.Text("        ================", 31).Text("Omega D      =").Fixed(Math.Round(Area * spread.Diagonal, 9) + 0.0, 16, 9).Line();
        text.Spaces(31).Text("Omega OD     =").Fixed(Area * spread.OffDiagonal, 16, 9).Line();
        text.Text(("Final Spread (" + Unit + "^2)").PadLeft(24), 31).Text("Omega Total  =").Fixed(Area * spread.Total, 16, 9).Line();
        text.Text(" ").Line(new string('-', 78));
    }

    /// <summary>The total is then the objective, as in Wannier90.</summary>
    private void Selective(Spread spread, int count)
    {
        var (own, isDrawn) = (spread.Spreads.Take(count).Sum(), _result.Options.Objective.Centres.Count > 0);
        text.Text(("Spreads (" + Unit + "^2)").PadLeft(24), 31).Text("Omega Rest    =").Fixed(Area * (spread.Total - own), 16, 9).Line();
        if (isDrawn)
            text.Spaces(31).Text("Penalty func  =").Fixed(Area * Math.Max(0, _result.Objective!.Value - own), 16, 9).Line();
        text.Text(("Final Spread (" + Unit + "^2)").PadLeft(24), 31).Text(isDrawn ? "Omega Total_C =" : "Omega Total  =")
            .Fixed(Area * _result.Objective!.Value, 16, 9).Line();
    }

    private void Centre(ColumnWriter line, Vec3 centre, double spread) =>
        line.Text(" (").Fixed(Length * centre.X, 10, 6).Text(",").Fixed(Length * centre.Y, 10, 6).Text(",")
            .Fixed(Length * centre.Z, 10, 6)
            .Text(" )").Fixed(Area * spread, 15, 8).Line();
}
