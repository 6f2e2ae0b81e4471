using System.Runtime.InteropServices;
using WannierGpu.Properties;

namespace WannierGpu.Ranks;

/// <summary>The ranks that a launcher started, joined through the system's MPI library: Open MPI, or one with MPICH's interface.</summary>
internal sealed unsafe class Mpi : IPartners
{
    /// <summary>Names the library, where the loader would not find the launcher's own.</summary>
    public const string Variable = "WANNIERGPU_MPI";

    private const int Funneled = 1;

    private static readonly string[] Open = ["libmpi.so.40", "libmpi.so.20"],
        Mpich = ["libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12"];

    private readonly nint _library, _world, _double, _sum;
    private readonly bool _began;

    private Mpi(nint library)
    {
        // Open MPI's handles are the addresses of its objects, and MPICH's are constants.
        _library = library;
        (_world, _double, _sum) = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out var world)
            ? (world, Export("ompi_mpi_double"), Export("ompi_mpi_op_sum"))
            : (0x44000000, 0x4c00080b, 0x58000003);
        int running, provided, index, count;
        Check(((delegate* unmanaged<int*, int>)Export("MPI_Initialized"))(&running));
        if (_began = running == 0)
            Check(((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(null, null, Funneled, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(_world, &index));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(_world, &count));
        (Index, Count) = (index, count);
    }

    public int Index { get; }

    public int Count { get; }

    /// <summary>Null if there is no library that knows of the other ranks.</summary>
    public static Mpi? Join(Rank rank)
    {
        static bool Has(string name) => Environment.GetEnvironmentVariable(name) is not null;
        string[] names = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named ? [named]
            : Has("OMPI_COMM_WORLD_RANK") ? Open
            : Has("PMIX_RANK") ? [.. Open, .. Mpich]
            : Has("PMI_RANK") || Has("PMI_ID") || Has("PALS_RANKID") || Has("MV2_COMM_WORLD_RANK") ? Mpich
            : [];
        foreach (var name in names)
        {
            if (!NativeLibrary.TryLoad(name, out var library) || !NativeLibrary.TryGetExport(library, "MPI_Allreduce", out _))
                continue;
            var mpi = new Mpi(library);
            if (mpi.Count == rank.Count)
                return mpi;
            mpi.Leave();
            break;
        }

        return null;
    }

    public void Sum(Span<double> values)
    {
        fixed (double* own = values.ToArray(), total = values)
        {
            var reduce = (delegate* unmanaged<double*, double*, int, nint, nint, nint, int>)Export("MPI_Allreduce");
            Check(reduce(own, total, values.Length, _double, _sum, _world));
        }
    }

    /// <summary>Only for when all ranks end together. One that fails alone exits without it, and the launcher then ends the rest.</summary>
    public void Leave()
    {
        if (_began)
            Check(((delegate* unmanaged<int>)Export("MPI_Finalize"))());
    }

    private static void Check(int code)
    {
        if (code != 0)
            throw new InputException($"The MPI library failed with code {code}. Set {Variable} to the launcher's own, or start one rank.");
    }

    private nint Export(string name) => NativeLibrary.GetExport(_library, name);
}
