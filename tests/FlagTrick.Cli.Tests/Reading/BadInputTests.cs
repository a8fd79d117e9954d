using System.Text;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Tests.Reading;

public class BadInputTests
{
    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\n \n", "is empty")]
    [InlineData("a,b\n", "no rows of numbers")]
    [InlineData("a,b\nx,y\n", "no numbers")]
    [InlineData("a,b\n1,2\n3\n4,5\n", "line 3: the row has 1 cell")]
    [InlineData("a,b\n1,2\n3,4,5\n6,7\n", "line 3: the row has 3 cells")]
    [InlineData("a,b,c\n1,2\n3,4\n", "line 2: the row has 2 cells")]
    [InlineData("1,2\n3,4,5\n6,7,8\n", "line 1: the row has 2 cells")]
    [InlineData("a,b\n1,2\n3,\"4\n5,6\n", "line 3: a cell opens with a quote")]
    [InlineData("a,b\n1,\"x\n2,\"y\n3,z\n", "line 2: a cell opens with a quote")]
    [InlineData("a,b\n1,2\n3,-Inf\n", "line 3, column 2 ('b'): '-Inf' is infinite")]
    [InlineData("a,b\n1.5,2\n3,1e999\n", "'1e999' is infinite")]
    [InlineData("a,b\n1.5,2\n3,1.2.3\n", "'1.2.3' is not a number")]
    [InlineData("a,b\n1.5,2\n####,4\n", "'####' is not a number")]
    [InlineData("a,b\n1,2\n3,\u001B[2J\n", "'\\u001B[2J' is not a number")]
    [InlineData("PK\u0003\u0004", ".xlsx")]
    public void MistakeIsDescribed(string text, string part) =>
        ReadResult.AssertRefused(() => ReadResult.Of(text), "standard input", part);

    [Fact]
    public void BadOptionsAreDescribed()
    {
        const string text = "a,b\n1,2\n";

        ReadResult.AssertRefused(() => ReadResult.Of(text, new() { Delimiter = '"' }), "--delimiter");
        ReadResult.AssertRefused(() => ReadResult.Of(text, new() { Decimal = ';' }), "--decimal");
        ReadResult.AssertRefused(() => ReadResult.Of(text, new() { Encoding = "elvish" }), "--encoding 'elvish'");
        ReadResult.AssertRefused(() => ReadResult.Of(text, new() { SkipLines = -1 }), "--skip");
        ReadResult.AssertRefused(() => ReadResult.Of(text, new() { SkipLines = 9 }), "--skip 9");
    }

    [Fact]
    public void EveryAllowedDelimiterSplits() => Assert.All(
        "\t ,;|:~^!@&*/\\=_",
        delimiter => Assert.Equal([4, 2], ReadResult.Of($"4{delimiter}2", new() { Delimiter = delimiter }).Values));

    [Fact]
    public void LongTextIsCutInMessages()
    {
        var error = Assert.Throws<InputException>(() => ReadResult.Of("a,b\n1,2\n3," + new string('x', 100_000)));

        Assert.InRange(error.Message.Length, 50, 250);
    }

    [Fact]
    public void PathsThatAreNotFilesAreDescribed()
    {
        ReadResult.AssertRefused(() => ReadResult.OfFile(Repository.Sample("absent")), "absent.csv", "no such file");
        ReadResult.AssertRefused(() => ReadResult.OfFile(Repository.Root), "folder");
        ReadResult.AssertRefused(() => ReadResult.OfFile(""), "name is empty");
    }

    [Fact]
    public void BinaryDataIsRefused()
    {
        byte[] noise = new byte[5000];
        new Random(1).NextBytes(noise);

        ReadResult.AssertRefused(() => ReadResult.Of(noise), "binary");
        ReadResult.AssertRefused(() => ReadResult.Of(new byte[5000]), "binary");
    }

    [Fact]
    public void DamagedGzipNeverGivesAShorterTable()
    {
        byte[] whole = FuzzedFiles.Gzip(Encoding.UTF8.GetBytes(Rows(5000)));
        byte[] wrongChecksum = [.. whole];
        wrongChecksum[^6] ^= 1;

        ReadResult.AssertRefused(() => ReadResult.Of(whole[..^4]), "gzip");
        ReadResult.AssertRefused(() => ReadResult.Of(whole[..(whole.Length / 2)]), "gzip");
        ReadResult.AssertRefused(() => ReadResult.Of(wrongChecksum), "gzip");
    }

    [Fact]
    public void LineLimitIsExact()
    {
        string longest = "3," + new string('x', Limits.LineLength - 2);

        Assert.Equal([1, 3], ReadResult.Of($"a,b\n1,y\n{longest}\n").Values);
        ReadResult.AssertRefused(() => ReadResult.Of($"a,b\n1,y\n{longest}x\n"), "line 3", "8,000,000");
    }

    [Fact]
    public void EndlessLineOrQuoteIsRefusedEarly()
    {
        using var line = new MemoryStream(Encoding.UTF8.GetBytes(new string('1', 5 * Limits.LineLength)));
        string quote = Rows(5) + "1,\"" + Rows(Limits.LineLength / 5);

        ReadResult.AssertRefused(() => ReadResult.Of(line), "line 1", "8,000,000");
        Assert.True(line.Position < line.Length / 2);
        ReadResult.AssertRefused(() => ReadResult.Of(quote), "line 7", "unclosed quote");
    }

    [Fact]
    public void WideRowsAreReadUpToTheLimit()
    {
        static string Row(int columns) => string.Join(',', Enumerable.Repeat('7', columns)) + "\n";

        Assert.Equal(100_000, ReadResult.Of(Row(50_000) + Row(50_000)).Values.Length);
        ReadResult.AssertRefused(() => ReadResult.Of(Row(Limits.Columns + 1)), "1,000,001 columns");
    }

    [Fact]
    public void MemoryLimitIsExact()
    {
        Assert.Equal(200, ReadResult.Of(Rows(100), new() { MaxBytes = 1600 }).Values.Length);
        ReadResult.AssertRefused(() => ReadResult.Of(Rows(101), new() { MaxBytes = 1600 }), "--max-memory");
    }

    [Fact]
    public void ProgressRisesToOneAndCancellationStopsTheRead()
    {
        var fractions = new List<double>();
        using var cancellation = new CancellationTokenSource();
        var cancelling = new ReadOptions { Progress = _ => cancellation.Cancel(), Cancellation = cancellation.Token };

        ReadResult.Of(Rows(50_000), new() { Progress = fractions.Add });

        Assert.Equal(fractions.Order(), fractions);
        Assert.InRange(fractions[0], 0, 0.5);
        Assert.Equal(1, fractions[^1]);
        Assert.Throws<OperationCanceledException>(() => ReadResult.Of(Rows(50_000), cancelling));
    }

    private static string Rows(int count) => "a,b\n" + string.Concat(Enumerable.Repeat("1.5,2\n", count));
}
