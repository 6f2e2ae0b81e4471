using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Support;

internal static class SpinfulModels
{
    /// <summary>Two copies of each orbital, which are mixed by a rotation that differs from orbital to orbital.</summary>
    public static TightBindingModel WithSpin(this TightBindingModel model, int seed = 1)
    {
        var random = new Random(seed);
        var turn = model.Positions.Select(_ => random.Matrix(2).Polar()).Aggregate((a, b) => a.DiagonalStack(b));
        var hoppings = model.Vectors.Select((_, r) =>
            turn.ConjugateTranspose() * model.Matrices.At(r).KroneckerProduct(Matrix<Complex>.Build.DenseIdentity(2)) * turn);
        return new(model.Cell, [.. model.Positions.SelectMany(site => new[] { site, site })], model.Vectors, hoppings.ToArray().ToField());
    }
}
