using System.Globalization;
using System.Text.RegularExpressions;

namespace WannierGpu.Kernels.Tests;

internal enum PtxEffect
{
    Compute,
    LoadParameter32,
    LoadParameter64,
    Load,
    Store,
    LoadShared,
    StoreShared,
    Barrier,
    Branch,
    UniformBranch,
    Return,
}

/// <summary>
/// An instruction whose operands, constants included, are slots of the register file; slot 0 holds 0. It is skipped if the slot
/// <paramref name="Guard"/> holds <paramref name="SkipOn"/>. <paramref name="Offset"/> is that of an address, or a branch's target.
/// </summary>
internal readonly record struct PtxInstruction(
    PtxEffect Effect, int Result = 0, int A = 0, int B = 0, int C = 0, int Offset = 0, Func<long, long, long, long> Apply = null,
    int Guard = 0, int SkipOn = 1);

/// <summary>
/// One kernel's PTX, decoded. What the driver's assembler would refuse, such as a register of the wrong size, is refused here.
/// </summary>
internal sealed partial class PtxProgram
{
    private readonly Dictionary<string, (int Slot, char Size)> _registers = [];
    private readonly Dictionary<string, (int Start, int Bytes)> _parameters = [];
    private readonly Dictionary<string, int> _labels = [];
    private readonly string _shared;

    public PtxProgram(string ptx)
    {
        foreach (var special in new[] { "%tid.x", "%ntid.x", "%ctaid.x", "%nctaid.x" })
            Declare(special, 'i');
        foreach (var line in ptx.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (Parameter().Match(line) is { Success: true } parameter)
                DeclareParameter(parameter.Groups["name"].Value, Number(parameter, "alignment"), Number(parameter, "bytes"));
            else if (Registers().Match(line) is { Success: true } bank)
                DeclareBank(bank.Groups["name"].Value, bank.Groups["type"].Value, Number(bank, "count"));
            else if (Shared().Match(line) is { Success: true } shared)
                (_shared, SharedBytes) = (shared.Groups["name"].Value, Number(shared, "bytes"));
            else if (line.EndsWith(':'))
                _labels.Add(line[..^1], Lines.Count);
            else if (!Framing().IsMatch(line))
                Lines.Add(line);
        }

        Code = [.. Lines.Select(Decode)];
    }

    /// <summary>The text of each instruction.</summary>
    public List<string> Lines { get; } = [];

    public PtxInstruction[] Code { get; }

    /// <summary>
    /// The register file: null for a register, or the bits of a constant. Slots 1 to 4 are the thread's and group's indices.
    /// </summary>
    public List<long?> Slots { get; } = [0];

    public int ParameterBytes { get; private set; }

    public int SharedBytes { get; }

    private static int Number(Match match, string group) => int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture);

    private void Declare(string name, char size)
    {
        _registers.Add(name, (Slots.Count, size));
        Slots.Add(null);
    }

    private void DeclareBank(string name, string type, int count)
    {
        for (var n = 0; n < count; n++)
            Declare($"{name}{n}", type switch { "pred" => 'p', "b32" => 'i', _ => 'l' });
    }

    private void DeclareParameter(string name, int alignment, int bytes)
    {
        var start = (ParameterBytes + alignment - 1) / alignment * alignment;
        _parameters.Add(name, (start, bytes));
        ParameterBytes = start + bytes;
    }

    private PtxInstruction Decode(string line)
    {
        var words = line.Split([' ', '\t', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
        return words[0][0] == '@'
            ? Decode(words[1], words[2..]) with { Guard = Slot(words[0].TrimStart('@', '!'), 'p'), SkipOn = words[0][1] == '!' ? 1 : 0 }
            : Decode(words[0], words[1..]);
    }

    private PtxInstruction Decode(string name, string[] operands) => name switch
    {
        "ret" => new(PtxEffect.Return),
        "bra" => new(PtxEffect.Branch, Offset: _labels[operands[0]]),
        "bra.uni" => new(PtxEffect.UniformBranch, Offset: _labels[operands[0]]),
        "ld.param.b32" => new(PtxEffect.LoadParameter32, Slot(operands[0], 'i'), Offset: ParameterOffset(operands[1], 4)),
        "ld.param.b64" or "ld.param.f64" => new(PtxEffect.LoadParameter64, Slot(operands[0], 'l'), Offset: ParameterOffset(operands[1], 8)),
        "ld.global.f64" => Access(PtxEffect.Load, operands[1]) with { Result = Slot(operands[0], 'l') },
        "st.global.f64" => Access(PtxEffect.Store, operands[0]) with { B = Slot(operands[1], 'l') },
        "ld.shared.f64" => Access(PtxEffect.LoadShared, operands[1]) with { Result = Slot(operands[0], 'l') },
        "st.shared.f64" => Access(PtxEffect.StoreShared, operands[0]) with { B = Slot(operands[1], 'l') },
        "bar.sync" => new(PtxEffect.Barrier),
        _ => Compute(PtxOperations.Find(name), operands),
    };

    private PtxInstruction Compute(PtxOperations.Operation operation, string[] operands)
    {
        Assert.Equal(operation.Sizes.Length, operands.Length);
        int[] slots = [.. operands.Zip(operation.Sizes, Slot), 0, 0];
        return new(PtxEffect.Compute, slots[0], slots[1], slots[2], slots[3], Apply: operation.Apply);
    }

    private PtxInstruction Access(PtxEffect effect, string address)
    {
        var (register, offset) = Split(address);
        return new(effect, A: Slot(register, 'l'), Offset: offset);
    }

    private int ParameterOffset(string address, int bytes)
    {
        var (name, offset) = Split(address);
        var (start, length) = _parameters[name];
        return offset + bytes <= length && (start + offset) % bytes == 0
            ? start + offset
            : throw new InvalidProgramException($"{address} is misaligned or beyond its parameter.");
    }

    private static (string Base, int Offset) Split(string address)
    {
        var parts = address.Trim('[', ']').Split('+');
        return (parts[0], parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0);
    }

    private int Slot(string operand, char size)
    {
        if (operand[0] == '%')
        {
            return _registers.TryGetValue(operand, out var register) && register.Size == size
                ? register.Slot
                : throw new InvalidProgramException($"{operand} is undeclared or of the wrong size.");
        }

        var bits = operand == _shared ? 0 : operand.StartsWith("0d", StringComparison.Ordinal)
            ? Convert.ToInt64(operand[2..], 16)
            : (long)Int128.Parse(operand, CultureInfo.InvariantCulture);
        Slots.Add(size == 'i' ? (int)bits : bits);
        return Slots.Count - 1;
    }

    [GeneratedRegex(@"^\.param \.align (?<alignment>\d+) \.b8 (?<name>\w+)\[(?<bytes>\d+)\],?$")]
    private static partial Regex Parameter();

    [GeneratedRegex(@"^\.shared \.align \d+ \.b8 (?<name>\w+)\[(?<bytes>\d+)\];$")]
    private static partial Regex Shared();

    [GeneratedRegex(@"^\.reg \.(?<type>pred|b32|b64|f64)\s+(?<name>%[a-z]+)<(?<count>\d+)>;$")]
    private static partial Regex Registers();

    [GeneratedRegex(@"^(//|\.version |\.target |\.address_size 64$|\.visible \.entry |membar\.cta;$|[){}]$)")]
    private static partial Regex Framing();
}
