using WannierGpu.Interpolation;

namespace WannierGpu.Properties;

/// <summary>A property's sums on the device, while pieces of its mesh are added.</summary>
internal abstract class Tally(PointStream stream) : IDisposable
{
    /// <summary>Points to refine are gathered until they fill a piece or so.</summary>
    private const int MostDeferred = 4096;

    private readonly List<Vec3> _deferred = [];
    private readonly List<IDisposable> _owned = [];
    private readonly List<RunningSums> _sums = [];

    protected PointStream Stream => stream;

    public void Add(Piece piece, CancellationToken cancellation)
    {
        Add(piece);
        if (_deferred.Count >= MostDeferred)
            Flush(cancellation);
    }

    /// <summary>The sums since the last call.</summary>
    public Complex[] Drain(CancellationToken cancellation)
    {
        Flush(cancellation);
        var all = new List<Complex>();
        _sums.ForEach(sums => all.AddRange(sums.Drain()));
        return [.. all];
    }

    public void Dispose() => _owned.ForEach(owned => owned.Dispose());

    /// <summary>The centres of the side³ equal parts of a cell of the mesh, from the cell's own centre.</summary>
    protected static IEnumerable<Vec3> Offsets(Int3 mesh, int side)
    {
        double At(int n, int size) => ((n % side + 0.5) / side - 0.5) / size;
        for (var n = 0; n < side * side * side; n++)
            yield return new(At(n / side / side, mesh.X), At(n / side, mesh.Y), At(n, mesh.Z));
    }

    protected abstract void Add(Piece piece);

    /// <summary>Adds what was left out of the points that were deferred.</summary>
    protected virtual void Refine(List<Vec3> points, CancellationToken cancellation)
    {
    }

    /// <summary>Sets aside the points whose mark is above a threshold.</summary>
    protected void Defer(Piece piece, Batch marks, double threshold)
    {
        var values = marks.Download();
        for (var n = 0; n < values.Length; n++)
        {
            if (values[n].Real > threshold && piece.Listed[n].Weight > 0)
                _deferred.Add(piece.Listed[n].K);
        }
    }

    /// <summary>The next columns of the result.</summary>
    protected RunningSums NewSums(EnergyGrid energies, int columns)
    {
        _sums.Add(Own(new RunningSums(stream.Executor, stream.Interleave, energies.ToBins(), columns)));
        return _sums[^1];
    }

    protected T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }

    private void Flush(CancellationToken cancellation)
    {
        if (_deferred.Count > 0)
            Refine(_deferred, cancellation);
        _deferred.Clear();
    }
}
