using FlagTrick.Cli.Tests.Reading;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

/// <summary>Results must find their way back to the user's records.</summary>
public sealed class JoiningTests : IDisposable
{
    private static readonly string New = Untidy("join-new.csv");

    private readonly ScratchFolder folder = new();

    public JoiningTests() => Fit(Untidy("join-train.csv"), "pca --signature 1");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("score")]
    [InlineData("transform")]
    public void ADroppedRowIsBlankIfRowsAreIdentifiedAndOtherwiseAWarning(string command)
    {
        ToolRun bare =
            ToolRun.Of($"{command} {folder.Model} {New} --missing drop").Warned("line 3", "--keep", "--line-numbers");
        string[] served = bare.Lines;
        string blank = new(',', served[0].Count(',') + 1);

        ToolRun kept = ToolRun.Of($"{command} {folder.Model} {New} --missing drop --keep id");

        Assert.Equal(
            [$"id,{served[0]}", $"r1,{served[1]}", $"r2{blank}", $"r3,{served[2]}", $"r4,{served[3]}"], kept.Lines);
        Assert.DoesNotContain("--keep", kept.Error);
    }

    [Fact]
    public void AnEmptyRowKeepsItsPlace()
    {
        string path = Untidy("join-empty-row.csv");
        Assert.Equal(4, ToolRun.Of($"score {folder.Model} {path}").Warned("line 3", "--line-numbers").Lines.Length);
        Assert.Equal(
            ["line outlier", "2 false", "3 ", "4 true", "5 false"],
            ToolRun.Of($"score {folder.Model} {path} --line-numbers").Cells.Select(row => $"{row[0]} {row[2]}"));
    }

    [Fact]
    public void LinesAreCountedThroughQuotesAndCommentsAndTrailingOnesShiftNothing()
    {
        const string Text = "note,a,b,c\n\"x\ny\",1,3,0\n# remark\nz,1,3,0\n\nw,1,3,0\n\n\n";
        Assert.Equal(
            ["line", "2", "5", "6", "7"],
            ToolRun.Of($"score {folder.Model} - --line-numbers", Text).Cells.Select(row => row[0]));
        Assert.Empty(ToolRun.Of($"score {folder.Model} -", "a,b,c\n1,3,0\n,,\n\n").Succeeded().Error);
    }

    [Theory]
    [InlineData("id,a,b,c\n007,1.50,3,0", "id,a")]
    [InlineData("007,1.50,3,0", "1")]
    [InlineData("{\"id\": \"007\", \"a\": 1.50, \"b\": 3, \"c\": 0}", "id,a")]
    public void CellsAreCopiedAsTyped(string text, string keep) => Assert.StartsWith(
        keep == "1" ? "007," : "007,1.50,", ToolRun.Of($"score {folder.Model} - --keep {keep}", text).Lines[1]);

    [Fact]
    public void AServedTotalIsWarnedOf() =>
        ToolRun.Of($"score {folder.Model} -", "id,a,b,c\nx,1,3,0\nTotal,1,3,0").Warned("line 3", "total");

    [Fact]
    public void AWorkbooksIdsAndDatesAreCopiedAsShown()
    {
        string book = Path.ChangeExtension(Repository.Sample("pumps"), "xlsx");
        Fit(book, "outliers --ignore id --missing drop");
        Assert.StartsWith(
            "4,00017,2025-01-06,", ToolRun.Of($"score {folder.Model} {book} --keep id,date --line-numbers").Lines[1]);
    }

    [Fact]
    public void ACopiedColumnGivesWayToAResultOfItsName()
    {
        Fit(Iris, "lda --label label");
        Assert.StartsWith("input_label,label,", ToolRun.Of($"predict {folder.Model} {Iris} --keep label").Lines[0]);
    }

    [Fact]
    public void ExplainNamesTheLargestSharesInOrder()
    {
        double[] shares = new double[3];
        FlagModel.Load(folder.Model).Explain([1.4, 9.5, 0.4], shares);

        string[][] cells = ToolRun.Of($"score {folder.Model} - --explain 9", "c,b,a\n0.4,9.5,1.4").Cells;

        Assert.Equal(["feature_1", "share_1", "feature_2", "share_2", "feature_3", "share_3"], cells[0][2..]);
        Assert.Equal("b", cells[1][2]);
        Assert.Equal(shares.OrderDescending(), cells[1].Skip(3).Where((_, at) => at % 2 == 0).Select(ToolRun.Parse));
        Fit(Moons, "kernel --ignore label");
        ToolRun.Of($"score {folder.Model} {Moons} --explain 1").Failed("linear");
    }

    [Theory]
    [InlineData("pca")]
    [InlineData("outliers")]
    [InlineData("lda")]
    [InlineData("kernel")]
    public void AFilledRowGetsTheSameResultInAnyCompany(string method)
    {
        Fit(Iris, $"{method} --label label");
        string alone =
            ToolRun.Of($"score {folder.Model} - --missing mean", "5.1,,1.4,0.2").Warned("from the model").Lines[1];
        Assert.Equal(
            alone, ToolRun.Of($"score {folder.Model} - --missing mean", "5.1,,1.4,0.2\n9.5,70.5,1,1").Lines[1]);
    }

    [Theory]
    [InlineData("a,b,colour\n")]
    [InlineData("")]
    public void TheModelKeepsItsCategoriesAndAnUnseenOneIsAWarning(string header)
    {
        string rows = string.Join('\n', File.ReadLines(Untidy("categories.csv")).Skip(1));
        Fit(folder.Write("train.csv", header + rows), "pca --categorical 3 --signature 1,2");
        FlagModel model = FlagModel.Load(folder.Model);
        (double[] red, double[] unseen) = (new double[2], new double[2]);
        model.Transform([1, 3, 0, 0, 1], red);
        model.Transform([1, 3, 0, 0, 0], unseen);

        ToolRun run = ToolRun.Of($"transform {folder.Model} -", header + "1,3,red\n1,3,pink");

        Assert.Equal([red, unseen], run.Warned("'pink'", "has not seen").Numbers);
    }

    [Fact]
    public void AnArrayHoldsTheSameNumbersAndRefusesText()
    {
        string path = folder["out.npy"];
        string[] transform = ["transform", folder.Model, New, "--missing", "drop"];
        ToolRun.Of($"{transform} --line-numbers --output {path}").Succeeded();
        double[] served = [.. ToolRun.Of($"{transform}").Numbers.Select(row => row[0])];

        Assert.Equal(
            [2, served[0], 3, double.NaN, 4, served[1], 5, served[2]],
            ReadResult.OfFile(path, new() { Missing = Cli.Reading.MissingPolicy.Keep }).Values);
        ToolRun.Of($"{transform} --keep id --output {path}").Failed(".parquet");
    }

    [Fact]
    public void AFaultLateInAFileReportsEveryColumnAndWritesNoFile()
    {
        string good = string.Concat(Enumerable.Repeat("1.5,3,0\n", 5000));
        ToolRun run =
            ToolRun.Of($"score {folder.Model} - --output {folder["s.csv"]}", $"a,b,c\n{good}x,3,0\n{good}1,3,y");
        run.Failed("line 5002, column 1 ('a'): 'x' is not a number. Also line 10003, column 3 ('c')");
        Assert.Equal(["model.flag"], folder.Names);
    }

    private void Fit(string path, string method) =>
        ToolRun.Of($"fit {method.Split(' ')[0]} {path} {method.Split(' ')[1..]} --output {folder.Model}").Succeeded();
}
