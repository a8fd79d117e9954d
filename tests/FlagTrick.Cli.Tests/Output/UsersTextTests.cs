using System.Text.RegularExpressions;
using System.Xml.Linq;
using FlagTrick.Cli.Output;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Output;

public sealed partial class UsersTextTests : IDisposable
{
    private static readonly string[] Labels =
        ["=1+1", "</text><script>x</script>", "\u001b[31m[red]\u202e", "a^{b}_{c", "\"&amp;\uffff"];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("=SUM(A1)", "'=SUM(A1)")]
    [InlineData("+A1", "'+A1")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("@name", "'@name")]
    [InlineData("\t=1", "\"'\t=1\"")]
    [InlineData("-Infinity", "'-Infinity")]
    [InlineData("-1", "-1")]
    [InlineData("+1.5", "+1.5")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("say \"a,b\"\n", "\"say \"\"a,b\"\"\n\"")]
    [InlineData("\u001b[2J", "\\u001B[2J")]
    public void ACsvCellStaysText(string text, string written)
    {
        using var bytes = new MemoryStream();
        using var writer = new CsvWriter(bytes, [new("cell", ResultKind.Text)]);
        writer.Text(text);
        writer.Finish();
        Assert.Equal(written, System.Text.Encoding.UTF8.GetString(bytes.ToArray()));
    }

    [Fact]
    public void PredictionsGuardLabelsInTheHeaderToo()
    {
        string data = Csv(Draw(60, 4), row => row % 3 == 0 ? "=1+1" : "\u001b[2J");
        ToolRun.Of($"fit lda - --label label --output {folder.Model}", data).Succeeded();
        var run = ToolRun.Of($"predict {folder.Model} -", data);
        Assert.Equal("label,\\u001B[2J,'=1+1", run.Lines[0]);
        Assert.All(run.Lines[1..], line => Assert.Matches(@"^('=1\+1|\\u001B\[2J),", line));
    }

    [Fact]
    public void TheTerminalAndTheReportShowTextAndObeyNone()
    {
        string data = folder.Write("a&b'.csv", Csv(Draw(10, 3), row => Labels[row % 5]).Replace("x1", "<b>\u001b"));
        var run = ToolRun.Of($"fit robust {data} --label label --report {folder["report.html"]}");
        Assert.Contains("\\u001B[31m[red]\\u202E", run.Succeeded().Output);
        Assert.DoesNotContain('\u001b', run.Output + run.Error);

        string page = File.ReadAllText(folder["report.html"]);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("<b>", page);
        Assert.Contains("a&amp;b&#39;.csv", page);
        string[] drawn = [.. XElement.Parse(Picture().Match(page).Value).Descendants().Select(each => each.Value)];
        Assert.Contains("</text><script>x</scri...", drawn);
        Assert.Contains("a^{b}_{c", drawn.Select(text => text.Replace("\u200B", "")));
    }

    [Fact]
    public void ErrorsEscapeWhatTheyQuote()
    {
        var run = ToolRun.Of($"fit pca {Iris} {"\u001b[2J\nmore"}");
        run.Failed("\\u001B[2J");
        Assert.DoesNotContain('\u001b', run.Error);
    }

    [GeneratedRegex("<svg.*?</svg>", RegexOptions.Singleline)]
    private static partial Regex Picture();
}
