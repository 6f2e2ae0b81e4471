using static System.BitConverter;

namespace WannierGpu.Kernels.Tests;

/// <summary>The arena as PTX sees it. An access names its thread and the index of its instruction.</summary>
internal interface IGlobalMemory
{
    double Load(long address, long thread, int site);

    void Store(long address, double value, long thread, int site);
}

/// <summary>
/// Interprets one launch of a program, a thread at a time. Products and sums are not fused, though a driver may fuse them.
/// </summary>
internal sealed class PtxLaunch
{
    /// <summary>The stamp of a slot that every thread may read.</summary>
    private const long Always = long.MaxValue;

    private readonly PtxProgram _program;
    private readonly byte[] _parameters;
    private readonly IGlobalMemory _memory;
    private readonly long _arena;
    private readonly long[] _values;

    /// <summary>For each slot, the serial number of the last run that set it.</summary>
    private readonly long[] _stamps;

    /// <summary>
    /// For each branch that claims to be uniform, whether threads skipped it when they first came to it, and in which warp.
    /// </summary>
    private readonly (long Serial, long Warp, bool Skipped)[] _votes;

    private long _serial;

    public PtxLaunch(PtxProgram program, byte[] parameters, int groups, IGlobalMemory memory)
    {
        Assert.Equal(program.ParameterBytes, parameters.Length);
        (_program, _parameters, _memory, Threads) = (program, parameters, memory, (long)groups * ThreadGrid.GroupSize);
        _arena = ToInt64(parameters);
        _values = [.. program.Slots.Select(slot => slot ?? 0)];
        _stamps = [.. program.Slots.Select((slot, n) => slot is null && n > 4 ? 0 : Always)];
        (_values[2], _values[4]) = (ThreadGrid.GroupSize, groups);
        _votes = new (long, long, bool)[program.Code.Length];
    }

    public long Threads { get; }

    public void Run(long thread)
    {
        var (code, values, stamps, serial) = (_program.Code, _values, _stamps, ++_serial);
        (values[3], values[1]) = Math.DivRem(thread, ThreadGrid.GroupSize);
        for (var next = 0; ;)
        {
            var site = next++;
            ref readonly var step = ref code[site];
            var skipped = values[step.Guard] == step.SkipOn;
            if (stamps[step.Guard] < serial || (!skipped && Math.Min(stamps[step.A], Math.Min(stamps[step.B], stamps[step.C])) < serial))
                throw new InvalidProgramException($"{_program.Lines[site]} reads a register that is not set.");
            if (step.Effect == PtxEffect.UniformBranch)
                Vote(site, thread / 32, skipped);
            if (skipped)
                continue;

            switch (step.Effect)
            {
                case PtxEffect.Return:
                    return;
                case PtxEffect.Branch or PtxEffect.UniformBranch:
                    next = step.Offset;
                    continue;
                case PtxEffect.Store:
                    _memory.Store(values[step.A] + step.Offset - _arena, Int64BitsToDouble(values[step.B]), thread, site);
                    continue;
            }

            values[step.Result] = step.Effect switch
            {
                PtxEffect.Compute => step.Apply(values[step.A], values[step.B], values[step.C]),
                PtxEffect.Load => DoubleToInt64Bits(_memory.Load(values[step.A] + step.Offset - _arena, thread, site)),
                PtxEffect.LoadParameter32 => ToInt32(_parameters, step.Offset),
                _ => ToInt64(_parameters, step.Offset),
            };
            stamps[step.Result] = serial;
        }
    }

    private void Vote(int site, long warp, bool skipped)
    {
        var last = _votes[site];
        if (last.Serial == _serial)
            return;
        if (last.Serial > 0 && last.Warp == warp && last.Skipped != skipped)
            throw new InvalidProgramException($"A warp diverges at {_program.Lines[site]}");
        _votes[site] = (_serial, warp, skipped);
    }
}
