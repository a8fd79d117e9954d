using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Tests.Reading;

public class ColumnTests
{
    private const string Pets = "name, Age ,weight,label\nRex,3,20.5,1\nTom,5,4.5,0\nKit,1,0.5,0\n";

    [Fact]
    public void TextIsLeftOutAndANumericLabelIsPointedOut()
    {
        var result = ReadResult.Of(Pets);

        Assert.Equal(["Age", "weight", "label"], result.Names);
        result.AssertNotice("text or dates: 'name'");
        result.AssertNotice("--label label");
    }

    [Theory]
    [InlineData("4")]
    [InlineData(" LABEL ")]
    public void LabelIsNeverAFeature(string label)
    {
        var result = ReadResult.Of(Pets, new() { Label = label });

        Assert.Equal(["Age", "weight"], result.Names);
        Assert.Equal(["1", "0", "0"], result.Labels!);
        Assert.Same(result.Labels![1], result.Labels[2]);
    }

    [Fact]
    public void LabelsKeepTheirText() => Assert.Equal(
        ["a, \"b\"\nc", "5\" pipe", "None", "007"],
        ReadResult.Of("y,x\n\"a, \"\"b\"\"\r\nc\",1\n5\" pipe,2\nNone,3\n007,4\n", new() { Label = "y" }).Labels!);

    [Fact]
    public void ColumnsGiveTheOrderAndIgnoreLeavesOut()
    {
        var chosen = ReadResult.Of(Pets, new() { Columns = ["3", "age"] });
        var ignored = ReadResult.Of(Pets, new() { Ignore = ["name", "2", "label"] });

        Assert.Equal([20.5, 3, 4.5, 5, 0.5, 1], chosen.Values);
        Assert.Equal(["weight"], ignored.Names);
        Assert.Empty(chosen.Notices.Concat(ignored.Notices));
    }

    [Fact]
    public void WrongReferencesAreExplained()
    {
        AssertRefused(new() { Label = "kind" }, "--label 'kind'", "'weight'");
        AssertRefused(new() { Ignore = ["5"] }, "--ignore '5'", "1 to 4");
        AssertRefused(new() { Columns = ["0"] }, "--columns '0'");
        AssertRefused(new() { Columns = ["age", "2"] }, "twice");
        AssertRefused(new() { Columns = ["age"], Label = "2" }, "is the --label");
        AssertRefused(new() { Columns = ["name"] }, "line 2", "'Rex' is not a number");
        AssertRefused(new() { Ignore = ["2", "3", "4"] }, "no numeric column", "'name'");
        AssertRefused(new() { Ignore = ["1", "2", "3"], Label = "4" }, "no column is left");
        AssertRefused(new() { ModelColumns = ["age", "height"] }, "needs 'height'");
        AssertRefused(new() { ModelColumns = ["age"], Label = "age" }, "needs column 2", "--label");
    }

    [Fact]
    public void ModelMatchesByNameQuietly()
    {
        var result = ReadResult.Of(Pets, new() { ModelColumns = ["WEIGHT ", "age"] });

        Assert.Equal([20.5, 3, 4.5, 5, 0.5, 1], result.Values);
        Assert.Empty(result.Notices);
    }

    [Fact]
    public void ModelMatchesByPositionWithoutAHeaderOrThroughColumns()
    {
        var model = new ReadOptions { ModelColumns = ["x", "y"] };

        Assert.Equal([4, 2], ReadResult.Of("4,2,cat\n", model).Values);
        Assert.Equal([4, 3], ReadResult.Of("4,2,3\n", model with { Label = "2" }).Values);
        Assert.Equal([3, 4], ReadResult.Of("a,b,c\n4,2,3\n", model with { Columns = ["c", "a"] }).Values);
        ReadResult.AssertRefused(() => ReadResult.Of("4,2,3\n", model), "3 features", "needs 2");
    }

    [Fact]
    public void NamesAreMadeDistinct()
    {
        const string text = "xy,xy,XY,,z\n1,2,3,4,5\n";

        Assert.Equal(["xy", "xy_2", "XY", "column4", "z"], ReadResult.Of(text).Names);
        Assert.Equal([3], ReadResult.Of(text, new() { Columns = ["XY"] }).Values);
        ReadResult.AssertRefused(() => ReadResult.Of(text, new() { Label = "Xy" }), "column 1", "column 3");
    }

    [Fact]
    public void NameWinsOverNumberWithANotice()
    {
        var result = ReadResult.Of("0,1,2\n0.5,1.5,2.5\n", new() { Label = "2" });

        Assert.Equal(["2.5"], result.Labels!);
        result.AssertNotice("--label 2 is taken as the name");
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(79_999, 1)]
    [InlineData(0, 5000)]
    public void StrayWordsNeverDropAColumn(int firstRow, int count)
    {
        string[] rows = [.. Enumerable.Repeat("1.5,2\n", 80_000)];
        Array.Fill(rows, "1.5,oops\n", firstRow, count);

        ReadResult.AssertRefused(
            () => ReadResult.Of("a,b\n" + string.Concat(rows), new() { Missing = MissingPolicy.Drop }),
            $"line {firstRow + 2}, column 2 ('b'): 'oops'",
            "--na");
    }

    [Fact]
    public void ColumnsThatStartEmptyAreJudgedByTheWholeFile()
    {
        string text = "note,late,x\n" + string.Concat(Enumerable.Repeat(",,1\n", 3000)) + "checked,7,2\n,8,3\n";

        var result = ReadResult.Of(text, new() { Missing = MissingPolicy.Drop });

        Assert.Equal(["late", "x"], result.Names);
        Assert.Equal([7, 2, 8, 3], result.Values);
    }

    private static void AssertRefused(ReadOptions options, params string[] parts) =>
        ReadResult.AssertRefused(() => ReadResult.Of(Pets, options), parts);
}
