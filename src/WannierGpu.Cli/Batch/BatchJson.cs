using System.Text.Json.Serialization;
using WannierGpu.Cli.Cluster;

namespace WannierGpu.Cli.Batch;

/// <summary>The files that a batch writes for itself.</summary>
[JsonSourceGenerationOptions(
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    UseStringEnumConverter = true)]
[JsonSerializable(typeof(Receipt))]
[JsonSerializable(typeof(Letter))]
internal sealed partial class BatchJson : JsonSerializerContext;
