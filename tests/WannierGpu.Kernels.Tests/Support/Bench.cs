global using System.Numerics;
global using Dense = MathNet.Numerics.LinearAlgebra.Matrix<System.Numerics.Complex>;

namespace WannierGpu.Kernels.Tests;

/// <summary>Seeded random batches on one executor, each with its twin in MathNet.</summary>
internal sealed class Bench(string executor, int count, int size) : IDisposable
{
    private readonly List<Batch> _batches = [];

    public Executor Executor { get; } = Executors.Get(executor);

    public Random Random { get; } = new(count * 1000 + size);

    public Layout Layout => Executor.LayoutFor(count, size);

    public Chain Chain => Executor.For(Layout);

    public static Dense Identity(int size) => Dense.Build.DenseIdentity(size);

    public static Dense[] Read(Batch batch) =>
        [.. batch.Download().Chunk(batch.Rows * batch.Columns)
            .Select(values => Dense.Build.DenseOfColumnMajor(batch.Rows, batch.Columns, values))];

    public static void AssertClose(Dense expected, Dense actual, double tolerance = 1e-12)
    {
        var errors = (expected - actual).Enumerate().Select(z => z.Magnitude).ToArray();
        Assert.True(errors.All(error => error <= tolerance), $"The matrices differ by {errors.Max():E2}.");
    }

    public static void AssertEach(Batch actual, Func<int, Dense> expected, double tolerance = 1e-12)
    {
        foreach (var (k, matrix) in Read(actual).Index())
            AssertClose(expected(k), matrix, tolerance);
    }

    public Dense Draw(int rows, int columns) =>
        Dense.Build.Dense(rows, columns, (_, _) => new Complex(2 * Random.NextDouble() - 1, 2 * Random.NextDouble() - 1));

    public Dense[] Each(Func<int, Dense> make) => [.. Enumerable.Range(0, count).Select(make)];

    public Dense[] General(int rows, int columns) => Each(_ => Draw(rows, columns));

    public Dense[] Unitary() => Each(_ => Draw(size, size).QR().Q);

    /// <summary>A batch of NaN, so that an element that a kernel fails to write is noticed.</summary>
    public Batch Empty(int rows, int columns) => Put(Each(_ => Dense.Build.Dense(rows, columns, Complex.NaN)));

    public Batch Put(Dense[] matrices) => Put(matrices, Layout);

    public Batch Table(Dense matrix) => Put([matrix], Layout.Single);

    public Batch Put(Dense[] matrices, Layout layout)
    {
        _batches.Add(Executor.NewBatch(layout, matrices[0].RowCount, matrices[0].ColumnCount));
        return _batches[^1].Upload([.. matrices.SelectMany(matrix => matrix.ToColumnMajorArray())]);
    }

    public void Dispose() => _batches.ForEach(batch => batch.Dispose());
}
