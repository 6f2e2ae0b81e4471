using System.Diagnostics;
using System.Runtime.InteropServices;
using WannierGpu.Interpolation;

namespace WannierGpu.Properties;

/// <summary>How far a sum over a mesh has come: the lines that are done, and their totals.</summary>
internal sealed record MeshState(long Lines, Complex[] Sums);

/// <summary>Processes that share a mesh. Each calls <see cref="Sum"/> at the same points, with as many numbers.</summary>
internal interface IPartners
{
    int Index { get; }

    int Count { get; }

    /// <summary>Replaces each number by its sum over the processes.</summary>
    void Sum(Span<double> values);
}

/// <summary>Sums a property over its mesh in rounds of lines. Partners share each round, and after it there is a state to save.</summary>
internal sealed class MeshSweep(IProgress<WannierProgress>? progress, CancellationToken cancellation)
{
    private const int MostRounds = 400;

    /// <summary>For each process. Ending a round costs as much as a few hundred points.</summary>
    private const int FewestPointsInRound = 1 << 14;

    public IPartners? Partners { get; init; }

    /// <summary>Where to go on from.</summary>
    public MeshState? Earlier { get; init; }

    public Action<MeshState>? Save { get; init; }

    public Spectrum Run(Interpolator source, MeshProperty property, Device device)
    {
        var mesh = property.Mesh;
        if (Math.Min(mesh.X, Math.Min(mesh.Y, mesh.Z)) < 1 || (double)mesh.X * mesh.Y * mesh.Z > 1e15)
            throw new InputException($"A mesh needs at least one point along each axis, and at most 10¹⁵ in all, but it is {mesh}.");

        var (lines, count, index) = (PointStream.Lines(mesh), Partners?.Count ?? 1, Partners?.Index ?? 0);
        var points = (double)mesh.X * mesh.Y * mesh.Z;
        var round = ((long)Math.Max(lines / MostRounds / count, FewestPointsInRound * (lines / points)) + 1) * count;
        var state = Resumed(property.Columns * (int)property.Energies.ToBins().Count, lines);
        var (series, resumed, start) = (source.Series(property.Operators), state.Lines, Stopwatch.GetTimestamp());

        // If a GPU fails, this runs again on the CPU, from the state that the last round left.
        device.Run(PointStream.Footprint(series, property.Operators, points / count), place =>
        {
            using var stream = new PointStream(place.Executor, series, property.Operators, source.Cell, mesh);
            using var tally = property.Begin(stream, source.Cell);
            while (state.Lines < lines)
            {
                var (done, size) = ((double)(state.Lines - resumed), Math.Min(round, lines - state.Lines));
                progress?.Report(new(property.Name, (int)((state.Lines - resumed) / round) + 1)
                {
                    Fraction = (double)state.Lines / lines,
                    TimeLeft = done > 0 ? Stopwatch.GetElapsedTime(start) * ((lines - state.Lines) / done) : null,
                });
                var sums = Shared(state.Sums.Length, () =>
                {
                    foreach (var piece in stream.OverLines(state.Lines + size * index / count, state.Lines + size * (index + 1) / count))
                    {
                        cancellation.ThrowIfCancellationRequested();
                        tally.Add(piece, cancellation);
                    }

                    return tally.Drain(cancellation);
                });
                sums.AsSpan().AddScaled(1, state.Sums);
                state = new(state.Lines + size, sums);
                Save?.Invoke(state);
            }

            return state;
        });
        return property.Finish(state.Sums, source.Cell);
    }

    /// <summary>Only the first process knows of an earlier run.</summary>
    private MeshState Resumed(int length, long lines)
    {
        var earlier = Earlier is { } state && state.Sums.Length == length && state.Lines <= lines ? state : new(0, new Complex[length]);
        var all = Shared(length + 1, () => [.. earlier.Sums, earlier.Lines]);
        return new((long)all[^1].Real, all[..^1]);
    }

    /// <summary>The total of what each process finds. If one is cancelled all are, so that none is left waiting.</summary>
    private Complex[] Shared(int length, Func<Complex[]> find)
    {
        if (Partners is null)
            return find();

        var all = new Complex[length + 1];
        try
        {
            find().CopyTo(all, 0);
        }
        catch (OperationCanceledException)
        {
            all[^1] = 1;
        }

        Partners.Sum(MemoryMarshal.Cast<Complex, double>(all.AsSpan()));
        return all[^1] == 0 ? all[..^1] : throw new OperationCanceledException(cancellation);
    }
}
