using WannierGpu.Input.Models;

namespace WannierGpu.Jobs;

/// <summary>The problem that a <see cref="ModelRequest"/> stands for, and where it came from.</summary>
internal sealed record ModelInput(string Seed, ModelProblem Problem, IReadOnlyList<string> Files, IReadOnlyList<string> Assumptions)
{
    private static readonly BuiltIn[] BuiltIns =
    [
        new("silicon", 4, [], _ => TightBindingModel.Silicon()),
        new("kane-mele", 2, ["t", "lambda_so", "lambda_v", "lambda_r"], p =>
            TightBindingModel.KaneMele(p[0] ?? 1, p[1] ?? 1, p[2] ?? 0, p[3] ?? 1)),
        new("haldane", 1, ["t1", "t2", "phi", "m"], p =>
            TightBindingModel.Haldane(p[0] ?? 1, p[1] ?? 0.15, p[2] ?? Math.PI / 2, p[3] ?? 0)),
    ];

    public static ModelInput Of(ModelRequest request)
    {
        if (request.Model is { } own)
            return new ModelInput(request.Name, ProblemOf(request, own, null), [], []);
        if (Array.Find(BuiltIns, model => model.Name == request.Name) is { } builtIn)
        {
            var model = builtIn.Build(Values(request, builtIn.Parameters));

            // Parameters of zero do not change which directions are periodic, since their hoppings are still listed.
            return new ModelInput(request.Name, ProblemOf(request, model, ..builtIn.Occupied), [], []);
        }

        if (InputFile.Find(request.Name) is null && !request.Name.Contains(".dat", StringComparison.Ordinal))
            throw new InputException($"'{request.Name}' is not a model. Give silicon, kane-mele, haldane, or a file X_hr.dat or X_tb.dat.");
        Values(request, []);

        var files = ModelFiles.Read(request.Name);
        var read = new TightBindingModel(files.Cell, files.Positions, files.Vectors, files.Hoppings)
        {
            Atoms = files.Atoms,
            Spinors = files.Spinors,
        };
        var problem = ProblemOf(request, read, files.Crystal?.Occupied is { } filled ? ..filled : null);
        var bands = problem.Validate();
        return new ModelInput($"{files.Name}_bands{bands.First + 1}-{bands.First + bands.Count}", problem, files.Files, files.Notes);
    }

    private static ModelProblem ProblemOf(ModelRequest request, TightBindingModel model, Range? occupied)
    {
        var range = request.Bands ?? (request.Entanglement is null ? occupied : ..)
            ?? throw new InputException($"Say which of the {model.Orbitals} bands of {request.Name} to take, with --bands FIRST-LAST.");
        return new ModelProblem(model, range, GridOf(request, model)) { Entanglement = request.Entanglement, Order = request.Order };
    }

    private static double?[] Values(ModelRequest request, string[] names)
    {
        foreach (var (name, value) in request.Parameters)
        {
            if (!names.Contains(name))
                throw new InputException(
                    $"{request.Name} has no parameter '{name}'. " + (names is [] ? "It has none." : $"It has {string.Join(", ", names)}."));
            if (!(Math.Abs(value) <= Limits.Magnitude))
                throw new InputException($"The parameter {name} must be a finite number, of size at most {Limits.Magnitude:0e0}.");
        }

        return [.. names.Select(name => request.Parameters.TryGetValue(name, out var value) ? value : (double?)null)];
    }

    private static Int3 GridOf(ModelRequest request, TightBindingModel model)
    {
        var (given, periodic, size) = (request.Grid, model.PeriodicAxes, new[] { 1, 1, 1 });
        if (given.Count is < 1 or > 3 || (given.Count == 2 && periodic.Length != 2))
            throw new InputException(
                $"The model is periodic in {periodic.Length} directions. Give one grid size for all, one for each, or three.");

        var axes = given.Count == 3 ? [0, 1, 2] : periodic;
        for (var n = 0; n < axes.Length; n++)
            size[axes[n]] = given[Math.Min(n, given.Count - 1)];
        return new Int3(size[0], size[1], size[2]);
    }

    private sealed record BuiltIn(string Name, int Occupied, string[] Parameters, Func<double?[], TightBindingModel> Build);
}
