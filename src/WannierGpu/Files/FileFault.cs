using System.Text.Json;

namespace WannierGpu.Files;

/// <summary>The ways in which files for bookkeeping can fail. None of them may cost a seed its results.</summary>
internal static class FileFault
{
    public static bool Is(Exception fault) => fault is IOException or UnauthorizedAccessException or JsonException;

    /// <summary>For a step that is tried again later, or that a run can do without. Returns whether it succeeded.</summary>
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
