namespace WannierGpu.Localisation;

/// <summary>Where the minimiser moves. A point is a matrix at each k, and a tangent is a column at each k.</summary>
internal interface ISpace : IDisposable
{
    /// <summary>The length of a tangent's column.</summary>
    int Dimension { get; }

    /// <summary>Does the costly part of an evaluation, which all functionals share.</summary>
    void Visit(Batch point);

    /// <summary>Fits the estimate P of the Hessian to the functions.</summary>
    void Adapt(Evaluation at);

    /// <summary>g ← P⁻¹g.</summary>
    void Precondition(Matrices gradient);

    /// <summary>g·P⁻¹g.</summary>
    double Weigh(Matrices gradient);

    /// <summary>Moves by <paramref name="step"/> times a tangent, whose norm at any k is at most <paramref name="norm"/>.</summary>
    void Advance(Batch point, Matrices tangent, double step, double norm, Batch target);
}
