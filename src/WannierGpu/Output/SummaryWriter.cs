using System.Text.Encodings.Web;
using System.Text.Json;

namespace WannierGpu.Output;

/// <summary>SEED.summary.json, for scripts. Lengths are in Å and spreads in Å². Names may be added to it, but never changed.</summary>
internal static class SummaryWriter
{
    private const int Format = 1;

    public static void Write(Stream stream, WannierResult result, IReadOnlyList<StageTime> times)
    {
        using var json =
            new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteString("status", result.Status.Name());
        if (result.Explanation is { } explanation)
            json.WriteString("explanation", explanation);
        json.WriteString("device", result.Device);
        Integers(json, "grid", Components(result.Neighbours.Grid.Size));
        json.WriteNumber("num_wann", result.Count);
        Integers(json, "chern", result.Chern is { } chern ? Components(chern) : null);
        Integers(json, "z2", result.Z2?.Values);
        if (result.Gap is { } gap)
            WriteGap(json, gap);
        if (result.SmallestProjection is { } smallest)
            json.WriteNumber("smallest_singular_value", smallest);
        if (result.Disentanglement is { } method)
            json.WriteString("disentangle", method.Name());
        if (result is { Entanglement: { } windows, Energies: { } energies })
            WriteWindows(json, windows, energies);
        if (result.BandError is { } error)
            WriteBandError(json, error, result.Candidates);
        if (result.Functions is { } functions)
            WriteFunctions(json, result, functions.Spread);

        Sentences(json, "warnings", result.Warnings);
        Sentences(json, "notes", result.Notes);
        json.WriteStartObject("seconds");
        foreach (var (stage, seconds) in times)
            json.WriteNumber(stage, Math.Round(seconds, 4));
        json.WriteNumber("total", Math.Round(StageTime.Total(times), 4));
        json.WriteEndObject();
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    private static void WriteGap(Utf8JsonWriter json, BandGap gap)
    {
        json.WriteStartObject("gap");
        json.WriteNumber("energy", gap.Energy);
        json.WritePropertyName("k");
        Vector(json, gap.Point);
        Integers(json, "bands", [gap.Below + 1, gap.Below + 2]);
        json.WriteEndObject();
    }

    private static void WriteWindows(Utf8JsonWriter json, Entanglement windows, IReadOnlyList<double> energies)
    {
        json.WriteStartObject("windows");
        Write("outer", windows.Outer);
        Write("frozen", windows.Frozen);
        json.WriteEndObject();

        void Write(string name, EnergyWindow? window)
        {
            if (window?.Bounded(energies) is not var (min, max))
            {
                json.WriteNull(name);
                return;
            }

            json.WriteStartArray(name);
            json.WriteNumberValue(min);
            json.WriteNumberValue(max);
            json.WriteEndArray();
        }
    }

    private static void WriteBandError(Utf8JsonWriter json, BandError error, IReadOnlyList<Candidate> candidates)
    {
        json.WriteStartObject("band_error");
        json.WriteNumber("up_to", error.UpTo);
        json.WriteNumber("estimate_mev", error.Estimate);
        Number(json, "measured_mev", error.Measured);
        Number(json, "target_mev", error.Target);
        if (error.Met is { } met)
            json.WriteBoolean("met", met);
        else
            json.WriteNull("met");
        json.WriteEndObject();
        if (candidates.Count == 0)
            return;

        json.WriteStartArray("candidates");
        foreach (var candidate in candidates)
        {
            json.WriteStartObject();
            json.WriteNumber("num_wann", candidate.Functions);
            json.WriteNumber("frozen_max", candidate.FrozenMax);
            json.WriteNumber("spread", candidate.Spread);
            json.WriteNumber("estimate_mev", candidate.Estimate);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void Number(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }

    private static void WriteFunctions(Utf8JsonWriter json, WannierResult result, Spread spread)
    {
        json.WriteString("start", result.Start.Name());
        json.WriteNumber("initial_spread", result.InitialSpread!.Value);
        json.WriteStartObject("spread");
        json.WriteNumber("total", spread.Total);
        json.WriteNumber("invariant", spread.Invariant);
        json.WriteNumber("diagonal", spread.Diagonal);
        json.WriteNumber("off_diagonal", spread.OffDiagonal);
        json.WriteEndObject();
        if (result.Options.Objective.Functions is not null)
            json.WriteNumber("objective", result.Objective!.Value);
        json.WriteStartArray("centres");
        for (var n = 0; n < result.Count; n++)
            Vector(json, spread.Centres[n]);
        json.WriteEndArray();
        json.WriteStartArray("spreads");
        for (var n = 0; n < result.Count; n++)
            json.WriteNumberValue(spread.Spreads[n]);
        json.WriteEndArray();
        json.WriteNumber("evaluations", result.Evaluations);
        json.WriteBoolean("converged", result.Converged);
    }

    private static int[] Components(Int3 value) => [value.X, value.Y, value.Z];

    private static void Vector(Utf8JsonWriter json, Vec3 value)
    {
        json.WriteStartArray();
        for (var axis = 0; axis < 3; axis++)
            json.WriteNumberValue(value[axis]);
        json.WriteEndArray();
    }

    private static void Integers(Utf8JsonWriter json, string name, IReadOnlyList<int>? values)
    {
        if (values is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartArray(name);
        for (var n = 0; n < values.Count; n++)
            json.WriteNumberValue(values[n]);
        json.WriteEndArray();
    }

    private static void Sentences(Utf8JsonWriter json, string name, IReadOnlyList<string> sentences)
    {
        json.WriteStartArray(name);
        foreach (var sentence in sentences)
            json.WriteStringValue(sentence);
        json.WriteEndArray();
    }
}
