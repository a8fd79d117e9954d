using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Tests.Reading;

public class AmbiguityTests
{
    [Theory]
    [InlineData("a,b\n1.234,5.678\n", 1.234, 5.678)]
    [InlineData("1.234\t5.678\n", 1.234, 5.678)]
    [InlineData("x\n1.234\n5.678\n", 1.234, 5.678)]
    [InlineData("a;b\n1.234;0.5\n", 1.234, 0.5)]
    [InlineData("a;b\n1.234;0,5\n", 1234, 0.5)]
    [InlineData("a;b\n1,234;0,500\n", 1.234, 0.5)]
    [InlineData("a;b\n1,234;1,234,567\n", 1234, 1234567)]
    [InlineData("1,5;2,5\n", 1.5, 2.5)]
    [InlineData("1,5 2,5\n", 1.5, 2.5)]
    [InlineData("1,234\n", 1, 234)]
    [InlineData("a,b\n\u22121.5,\uFF11\uFF12\n", -1.5, 12)]
    [InlineData("a,b\n+.5,1.1 %\n", 0.5, 0.011)]
    public void NumbersWithEvidenceNeedNoOption(string text, double first, double second) =>
        Assert.Equal([first, second], ReadResult.Of(text).Values);

    [Theory]
    [InlineData("a;b\n7;1,234\n", 1234, 1.234)]
    [InlineData("a;b\n7;1.234\n", 1.234, 1234)]
    [InlineData("a,b\n7,\"1,234\"\n", 1234, 1.234)]
    [InlineData("a\tb\n7\t1,234\n", 1234, 1.234)]
    public void ThousandsOrDecimalsIsSettledByTheOption(string text, double withPoint, double withComma)
    {
        ReadResult.AssertRefused(() => ReadResult.Of(text), "line 2", "column 2 ('b')", "234'", "--decimal");
        Assert.Equal([7, withPoint], ReadResult.Of(text, new() { Decimal = '.' }).Values);
        Assert.Equal([7, withComma], ReadResult.Of(text, new() { Decimal = ',' }).Values);
    }

    [Fact]
    public void OneColumnOfDecimalCommasIsSettledByTheOption()
    {
        const string text = "x\n1,5\n2,25\n";

        ReadResult.AssertRefused(() => ReadResult.Of(text), "line 1", "--decimal ,", "--skip 1");
        Assert.Equal([1.5, 2.25], ReadResult.Of(text, new() { Decimal = ',' }).Values);
        Assert.Equal([1, 5, 2, 25], ReadResult.Of(text, new() { SkipLines = 1 }).Values);
    }

    [Fact]
    public void LateDecimalsSettleTheMarkOnce()
    {
        string start = "a;b\n" + string.Concat(Enumerable.Repeat("1;2\n", 3000));

        Assert.Equal([0.5, 1234], ReadResult.Of(start + "0,5;1.234\n").Values[^2..]);
        ReadResult.AssertRefused(() => ReadResult.Of(start + "0,5;2.5\n"), "line 3002", "'2.5'", "--decimal");
    }

    [Fact]
    public void OneCellThatTurnsDecimalsIntoThousandsIsNoticed() =>
        ReadResult.Of("a\tb\n1.234\t2.345\n3.456\t4,5\n").AssertNotice("'1.234' are read as thousands");

    [Theory]
    [InlineData("0,1,2\n0.5,1.0,2.5\n", "0")]
    [InlineData(",0,1,2\n0,5,6,7\n1,8,9,3\n", "0")]
    [InlineData("0,1,2,target\n5,6,7,1\n", "0")]
    [InlineData("0,1,2,kind\n5.0,6.5,7.0,cat\n", "0")]
    [InlineData(",2019,2020\n0,5,6\n1,8,9\n", "2019")]
    [InlineData("a,b,2020\n5,6,7\n", "a")]
    [InlineData("Na,Mg\n5,6\n", "Na")]
    public void HeaderOfNumbersIsRecognised(string text, string firstName)
    {
        var result = ReadResult.Of(text);

        Assert.Equal(firstName, result.Names[0]);
        Assert.Equal(2, result.Lines[0]);
    }

    [Fact]
    public void CountingRowAboveWholeNumbersIsSettledByTheOption()
    {
        const string text = "0,1,2\n3,4,5\n";

        ReadResult.AssertRefused(() => ReadResult.Of(text), "line 1", "--header");
        Assert.Equal([3, 4, 5], ReadResult.Of(text, new() { Header = true }).Values);
        Assert.Equal([0, 1, 2, 3, 4, 5], ReadResult.Of(text, new() { Header = false }).Values);
    }

    [Fact]
    public void YearsAreDataWithANoticeUnlessAnOptionNamesTheRow()
    {
        const string text = "country,2019,2020\nFrance,1.5,2.5\nPeru,3.5,0.5\n";

        ReadResult.Of(text).AssertNotice("--header yes");
        Assert.Equal(["2019", "2020"], ReadResult.Of(text, new() { Label = "country" }).Names);
        Assert.Equal(["2020", "2019"], ReadResult.Of(text, new() { ModelColumns = ["2020", "2019"] }).Names);
    }

    [Fact]
    public void WordInAFirstRowOfNumbersIsNeverTakenForAHeader()
    {
        const string text = "1.5,oops,3\n4,5,6\n7,8,9\n";

        ReadResult.AssertRefused(() => ReadResult.Of(text), "line 1", "column 2", "'oops'", "--header");
        ReadResult.AssertRefused(() => ReadResult.Of(text, new() { Header = false }), "line 1", "column 2", "'oops'");
    }

    [Theory]
    [InlineData("1,,\n4,5,6\n7,8,9\n")]
    [InlineData("cat,NA\ndog,5\ncow,8\n")]
    [InlineData("#N/A,2,3\n4,5,6\n7,8,9\n")]
    public void FirstRowWithGapsIsNeitherTitleNorHeader(string text) =>
        Assert.Equal([1, 2, 3], ReadResult.Of(text, new() { Missing = MissingPolicy.Keep }).Lines);

    [Fact]
    public void UnitsBelowTheHeaderAreReported() =>
        ReadResult.Of("a,b\ncm,kg\n1,2\n3,4\n")
            .AssertNotice("lines 1 and 2 are read as one header, with names such as 'b'");

    [Fact]
    public void HeaderOneNameShortNeedsRowNames()
    {
        Assert.Equal([21, 6, 22, 4], ReadResult.Of("mpg cyl\n\"Mazda RX4\" 21 6\nFiat 22 4\n").Values);
        ReadResult.AssertRefused(() => ReadResult.Of("a,b\n1.5,2,3\n4.5,5,6\n"), "line 1", "2 names", "3 cells");
    }

    [Fact]
    public void OtherEncodingsAndDelimitersCanBeNamed()
    {
        byte[] cyrillic = [.. "x:y\n1:"u8, 0xE4, 0xE0];
        var options = new ReadOptions { Label = "y", Delimiter = ':' };

        Assert.Equal(["\u0434\u0430"], ReadResult.Of(cyrillic, options with { Encoding = "cp1251" }).Labels!);
        ReadResult.Of(cyrillic, options).AssertNotice("--encoding");
        ReadResult.AssertRefused(() => ReadResult.Of(cyrillic, options with { Encoding = "utf8" }), "E4", "--encoding");
    }
}
