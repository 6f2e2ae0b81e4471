using WannierGpu.Models;

namespace WannierGpu.Pipeline.Sources;

/// <summary>A tight-binding model, which is diagonalised on the device.</summary>
internal sealed class ModelSource(ModelProblem problem) : ISource
{
    private readonly ModelProblem _problem = problem.Embedded();

    private Neighbours Neighbours => field ??= _problem.FindNeighbours();

    public Footprint Plan(WannierOptions options)
    {
        _problem.Validate();
        options.Validate(hasProjections: false);
        return _problem.Footprint(Neighbours, options.KeepsOverlaps);
    }

    public States Load(Executor executor, Run run)
    {
        var (model, bands) = (_problem.Model, _problem.Validate());
        foreach (var axis in model.ReplacedAxes)
            run.Remarks.Note($"There are no hoppings along a{axis + 1}. So that it has no effect, it is taken as {model.Cell[axis]} Å.");
        foreach (var axis in model.PeriodicAxes)
        {
            if (_problem.Grid[axis] == 1)
                run.Remarks.Warn($"There are hoppings along a{axis + 1}, but only one k-point: the results hold only for k{axis + 1} = 0.");
        }

        run.Monitor.Enter("diagonalise");
        var states = new ModelStates(bands, executor);
        var (overlaps, spectrum) = states.Overlaps(Neighbours, run.Monitor.Cancellation);
        return new States(overlaps, model.Atoms)
        {
            OpenAxes = model.ReplacedAxes,
            Spinors = _problem.HasSpinors,
            Energies = spectrum.Energies,
            Entanglement = _problem.Entanglement,
            Model = states,
            Spectrum = spectrum,
        };
    }
}
