namespace WannierGpu.Tests.Input;

internal static class Refusal
{
    /// <summary>Asserts that <paramref name="read"/> is refused with a message that holds all the <paramref name="phrases"/>.</summary>
    public static InputException Of(Func<object> read, params string[] phrases)
    {
        var error = Assert.Throws<InputException>(read);
        foreach (var phrase in phrases)
            Assert.True(error.Message.Contains(phrase, StringComparison.Ordinal), $"'{phrase}' is not in: {error.Message}");
        return error;
    }
}
