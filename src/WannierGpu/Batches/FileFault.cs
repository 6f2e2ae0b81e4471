using System.Text.Json;

namespace WannierGpu.Batches;

/// <summary>The ways in which the batch's own files can fail. None of them may cost a seed its results.</summary>
internal static class FileFault
{
    public static bool Is(Exception fault) => fault is IOException or UnauthorizedAccessException or JsonException;

    /// <summary>For a step that is tried again later, or that the batch can do without. Returns whether it succeeded.</summary>
    public static bool Tolerate(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception e) when (Is(e))
        {
            return false;
        }
    }
}
