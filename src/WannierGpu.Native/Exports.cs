using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using WannierGpu.Cli;
using WannierGpu.Kernels;

namespace WannierGpu.Native;

/// <summary>The functions of wanniergpu.h.</summary>
internal static unsafe class Exports
{
    private const int MostRank = 4, Cancelled = 130;

    [ThreadStatic]
    private static byte[]? _error;

    static Exports() => KernelSources.Archive = () => typeof(Exports).Assembly.GetManifestResourceStream("kernels.zip")!;

    [UnmanagedCallersOnly(EntryPoint = "wanniergpu_new")]
    public static nint New() => GCHandle.ToIntPtr(GCHandle.Alloc(new Data()));

    [UnmanagedCallersOnly(EntryPoint = "wanniergpu_free")]
    public static void Free(nint data) => Guard(() =>
    {
        Of(data).Dispose();
        GCHandle.FromIntPtr(data).Free();
    });

    [UnmanagedCallersOnly(EntryPoint = "wanniergpu_set")]
    public static int Set(nint data, byte* name, Described* array) => Guard(() =>
    {
        if (array is null || array->Values is null || array->Type is < 0 or > ArrayType.Text)
            throw new InputException($"'{Text(name)}' needs values, and one of the three types.");
        if (array->Type == ArrayType.Text)
        {
            Of(data).Put(Text(name), Text((byte*)array->Values));
            return;
        }

        if (array->Rank is < 0 or > MostRank || new Span<long>(array->Shape, array->Rank).ContainsAnyExceptInRange(0, int.MaxValue))
            throw new InputException($"'{Text(name)}' needs a rank of at most {MostRank}, and no negative length.");
        var shape = Array.ConvertAll(new Span<long>(array->Shape, array->Rank).ToArray(), length => (int)length);
        if (array->Type == ArrayType.Real)
            Fill(Of(data).NewReals(Text(name), shape), array->Values);
        else
            Fill(Of(data).NewComplexes(Text(name), shape), array->Values);
    });

    [UnmanagedCallersOnly(EntryPoint = "wanniergpu_get")]
    public static int Get(nint data, byte* name, Described* array) => Guard(() =>
    {
        var (type, shape, values) = array is not null ? Of(data)[Text(name)] : throw new InputException("The array is NULL.");
        *array = new() { Type = type, Rank = shape.Length, Values = Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(values)) };
        for (var n = 0; n < shape.Length; n++)
            array->Shape[n] = shape[n];
    });

    [UnmanagedCallersOnly(EntryPoint = "wanniergpu_run")]
    public static int Run(nint data, byte* task, nint progress, nint user) => Guard(() =>
    {
        var (values, reporter) = (Of(data), progress == 0 ? null : new Reporter(progress, user));
        return Text(task) switch
        {
            "wannierise" => WannierTasks.Wannierise(values, reporter),
            "topology" => WannierTasks.Topology(values),
            "neighbours" => HeldStates.Neighbours(values),
            "model" => ModelArrays.Describe(values),
            "bands" => InterpolationTasks.Bands(values),
            "transport" => InterpolationTasks.Transport(values),
            "dos" or "ahc" or "kubo" or "tdf" => InterpolationTasks.Sum(values, Text(task), reporter),
            var other => throw new InputException($"There is no task '{other}'."),
        };
    });

    [UnmanagedCallersOnly(EntryPoint = "wanniergpu_cancel")]
    public static void Cancel(nint data) => Guard(() => Of(data).Cancellation.Cancel());

    [UnmanagedCallersOnly(EntryPoint = "wanniergpu_error")]
    public static byte* Error() => (byte*)Unsafe.AsPointer(ref (_error ??= GC.AllocateArray<byte>(1, pinned: true))[0]);

    [UnmanagedCallersOnly(EntryPoint = "wanniergpu_main")]
    public static int Command(int count, byte** arguments) =>
        Guard(() => Program.Main([.. Enumerable.Range(1, Math.Max(0, count - 1)).Select(n => Text(arguments[n]))]));

    /// <summary>Turns whatever ends some work into a status, and keeps the reason.</summary>
    public static int Guard(Func<int> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault)
        {
            return fault switch
            {
                InputException => Fail(ExitCode.BadInput, fault.Message),
                OutOfMemoryException => Fail(ExitCode.BadInput, "There is not enough memory."),
                OperationCanceledException => Fail(Cancelled, "The task was cancelled."),
                _ => Fail(ExitCode.InternalFault, $"An internal fault, which is ours and not your input's; please report it: {fault}"),
            };
        }
    }

    public static int Fail(int status, string reason)
    {
        _error = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(reason) + 1, pinned: true);
        Encoding.UTF8.GetBytes(reason, _error);
        return status;
    }

    public static string LastError => Encoding.UTF8.GetString(_error.AsSpan()).TrimEnd('\0');

    private static int Guard(Action work) => Guard(() =>
    {
        work();
        return ExitCode.Done;
    });

    private static void Fill<T>(Span<T> target, void* source) => new ReadOnlySpan<T>(source, target.Length).CopyTo(target);

    private static Data Of(nint data) =>
        data != 0 ? (Data)GCHandle.FromIntPtr(data).Target! : throw new InputException("The data are NULL.");

    private static string Text(byte* text) => Marshal.PtrToStringUTF8((nint)text) ?? throw new InputException("A name is NULL.");

    /// <summary>A wanniergpu_array.</summary>
    internal struct Described
    {
        public ArrayType Type;
        public int Rank;
        public fixed long Shape[MostRank];
        public void* Values;
    }

    private sealed class Reporter(nint callback, nint user) : IProgress<WannierProgress>
    {
        public void Report(WannierProgress value)
        {
            fixed (byte* stage = Encoding.UTF8.GetBytes(value.Stage + '\0'))
            {
                ((delegate* unmanaged<nint, byte*, int, double, double, void>)callback)(
                    user, stage, value.Iteration, value.Spread ?? double.NaN, value.Fraction ?? double.NaN);
            }
        }
    }
}
