namespace WannierGpu;

/// <summary>A model, as the command line names it.</summary>
/// <param name="Name"><c>silicon</c>, <c>kane-mele</c>, <c>haldane</c>, or the path of an X_hr.dat or X_tb.dat.</param>
/// <param name="Grid">One size for every periodic direction, or one for each of them, or three.</param>
public sealed record ModelRequest(string Name, IReadOnlyList<int> Grid)
{
    /// <summary>The bands, counted from 0. A model from a file needs them; a built-in one has its occupied bands by default.</summary>
    public Range? Bands { get; init; }

    /// <summary>
    /// How to make fewer functions than there are bands, which are then by default all. An accuracy alone leaves their number open.
    /// </summary>
    public Entanglement? Entanglement { get; init; }

    /// <inheritdoc cref="ModelProblem.Order"/>
    public int Order { get; init; } = 1;

    /// <summary>A model of the caller's own. <see cref="Name"/> then only begins the names of the files.</summary>
    public TightBindingModel? Model { get; init; }

    /// <summary>Values for the parameters of a built-in model, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; init; } = new Dictionary<string, double>();
}
