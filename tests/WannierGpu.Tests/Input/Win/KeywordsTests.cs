using WannierGpu.Input.Win;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Input.Win;

public class KeywordsTests
{
    [Fact]
    public void No_keyword_is_in_two_classes() => Assert.Distinct(Keywords.Table.SelectMany(group => group.Names.Split(' ')));

    [Theory]
    [InlineData("Used")]
    [InlineData("Without effect")]
    [InlineData("Not supported")]
    public void The_manual_lists_the_table(string heading)
    {
        var section = File.ReadLines(Path.Combine(Data.Repository, "docs", "keywords.md"))
            .SkipWhile(line => line != $"## {heading}").Skip(1).TakeWhile(line => !line.StartsWith("## ", StringComparison.Ordinal));
        var kind = Enum.Parse<KeywordClass>(heading.Replace(" ", ""), ignoreCase: true);
        var expected = string.Join('\n', Keywords.Table.Where(group => group.Class == kind).Select(Row));

        var listed = string.Join('\n', section.Where(line => line.StartsWith('|')).Skip(2));
        Assert.True(expected == listed, $"The rows under '{heading}' in docs/keywords.md should be:\n{expected}\n");
    }

    private static string Row(KeywordGroup group)
    {
        var names = string.Join(", ", group.Names.Split(' ').Select(name => Keywords.IsBlock(name) ? $"`{name}` (block)" : $"`{name}`"));
        return group is UnsupportedKeyword keyword
            ? $"| {names} | {(keyword.InPost ? "`post`" : "The main run")} | {keyword.Topic} | " +
                $"{(keyword.Refused ? "refused" : "warning")} |"
            : $"| {group.Topic} | {names} |";
    }
}
