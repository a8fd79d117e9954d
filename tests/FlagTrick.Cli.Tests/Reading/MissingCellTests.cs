using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Tests.Reading;

public class MissingCellTests
{
    private const string Gaps = "# pets\na,b,kind\n1,10,\"x\ny\"\n\n2,NA,y\n?,20,y\n6,60,z\n\n3,30,w\n";

    [Theory]
    [InlineData("", "empty")]
    [InlineData("NA", "'NA'")]
    [InlineData("?", "'?'")]
    [InlineData(" nan", "'nan'")]
    public void FirstMissingCellIsNamed(string cell, string wording) => ReadResult.AssertRefused(
        () => ReadResult.Of($"a,b\n1,2\n3,{cell}\n,4\n5,6\n"),
        "line 3, column 2 ('b')",
        wording,
        "--missing drop",
        "--missing mean");

    [Fact]
    public void DropKeepsLabelsAndLinesInStep()
    {
        var result = ReadResult.Of(Gaps, new() { Label = "kind", Missing = MissingPolicy.Drop });

        Assert.Equal([1, 10, 6, 60, 3, 30], result.Values);
        Assert.Equal(["x\ny", "z", "w"], result.Labels!);
        Assert.Equal([3, 8, 10], result.Lines);
        result.AssertNotice("2 rows with missing cells, the first at line 6");
    }

    [Fact]
    public void MeanFillsAndKeepLeavesNaN()
    {
        Assert.Equal([2, 30, 3, 20], ReadResult.Of(Gaps, new() { Missing = MissingPolicy.Mean }).Values[2..6]);
        Assert.Equal(
            [2, double.NaN, double.NaN, 20], ReadResult.Of(Gaps, new() { Missing = MissingPolicy.Keep }).Values[2..6]);
    }

    [Fact]
    public void GapsInUnusedColumnsDoNotMatter() =>
        Assert.Equal([1, 3], ReadResult.Of("a,b\n1,2\n3,\n", new() { Ignore = ["b"] }).Values);

    [Fact]
    public void NothingLeftIsAnError()
    {
        var mean = new ReadOptions { Missing = MissingPolicy.Mean, Columns = ["a", "b"] };
        var drop = new ReadOptions { Missing = MissingPolicy.Drop };

        ReadResult.AssertRefused(() => ReadResult.Of("a,b\n1,\n2,\n", mean), "column 2 ('b') has no values");
        ReadResult.AssertRefused(() => ReadResult.Of("a,b\n1,\n,2\n", drop), "leaves nothing");
    }

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    public void MissingLabelIsAnErrorUnderAnyPolicy(string cell) => ReadResult.AssertRefused(
        () => ReadResult.Of($"a,b\n1,x\n2,{cell}\n", new() { Label = "b", Missing = MissingPolicy.Drop }),
        "line 3, column 2 ('b')",
        "--label");
}
