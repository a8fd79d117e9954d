using System.Text.Json;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class DefaultsTests : IDisposable
{
    private static readonly string Wine = Repository.Sample("wine");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ClustersAreCountedAndEachLevelIsShown()
    {
        JsonElement fit = ToolRun.Of($"fit cluster {Case("blobs")} --label label --clusters auto --json").Json;
        Assert.Equal(3, fit.GetProperty("clusters").GetInt32());
        Assert.Equal(
            [1, 2, 3], fit.GetProperty("levelLabels").EnumerateArray().Select(level => ToolRun.Reals(level).Max() + 1));
        ToolRun summary = ToolRun.Of($"fit cluster {Case("blobs")} --label label --clusters 3").Succeeded();
        Assert.Contains("80 80 80", summary.Output);
        Assert.Contains("neighbours on", summary.Output);
        Assert.Empty(summary.Error);
    }

    [Fact]
    public void TheMedianWidthIsThePapersAffinity()
    {
        JsonElement fit = ToolRun.Of($"fit cluster {Moons} --label label --width median --json").Json;
        Assert.Equal(0, fit.GetProperty("graphNeighbors").GetInt32());
        Assert.Equal(
            ToolRun.Of($"fit kernel {Moons} --label label --json").Objective,
            ToolRun.Of($"fit kernel {Moons} --label label --width median --json").Objective);
        ToolRun.Of($"fit pca {Moons} --label label --width median").Failed("--width");
    }

    [Theory]
    [InlineData("lda")]
    [InlineData("kernel")]
    [InlineData("complete")]
    public void SavingAModelOfManyClassesChangesNoResult(string method)
    {
        string data = folder.Write("classes.csv", Csv(Draw(150, 18), row => $"{row % 15}"));
        JsonElement plain = ToolRun.Of($"fit {method} {data} --label label --json").Json;
        JsonElement saved = ToolRun.Of(
            $"fit {method} {data} --label label --json --output {folder.Model} --report {folder["fit.html"]}").Json;

        Assert.Equal(method == "lda" ? 14 : 10, ToolRun.Reals(plain.GetProperty("signature"))[^1]);
        Assert.All(["signature", "objective", "basis", "threshold"], name =>
            Assert.Equal(plain.GetProperty(name).GetRawText(), saved.GetProperty(name).GetRawText()));
    }

    [Fact]
    public void AnAffinityMatrixIsClustered()
    {
        string data = folder.Write("w.csv", "1,0,1,0\n0,1,0.1,1\n1,0.1,1,0\n0,1,0,1\n");
        JsonElement fit = ToolRun.Of($"fit cluster {data} --kernel precomputed --output {folder.Model} --json").Json;
        Assert.Equal([0, 1, 0, 1], ToolRun.Reals(fit.GetProperty("labels")));
        Assert.Equal(["label", "0", "1", "0", "1"], ToolRun.Of($"predict {folder.Model} {data}").Lines);
    }

    [Fact]
    public void ARegressorIsFittedEvaluatedAndServed()
    {
        ToolRun.Of($"fit regressor {Wine} --label flavanoids --output {folder.Model} --report {folder["r.html"]}")
            .Succeeded();
        Assert.Equal(3.06, ToolRun.Of($"predict {folder.Model} {Wine}").Numbers[0][0], 0.3);
        JsonElement result =
            ToolRun.Of($"evaluate regressor {Wine} --label flavanoids --folds 4 --shuffle --json").Json;
        Assert.InRange(result.GetProperty("r2").GetDouble(), 0.8, 0.97);
        ToolRun.Of($"fit regressor {Wine} --label label").Failed("line 2");
        ToolRun.Of($"fit regressor {Wine}").Failed("--label");
    }

    [Fact]
    public void EvaluateShowsTheBaselineAndEachClass()
    {
        Assert.Matches(@"majority +\S+ +97.0%", ToolRun.Of($"evaluate {Case("rare")} --label label --folds 5").Output);
        double Recall(string weights) => ToolRun.Reals(
            ToolRun.Of($"evaluate {Case("rare")} --label label --folds 5 --class-weights {weights} --json")
                .Json.GetProperty("recall"))[1];
        Assert.InRange(Recall("balanced"), Recall("1=1") + 0.2, 1);
        Assert.InRange(Recall("1=30"), Recall("1=1") + 0.2, 1);
        ToolRun.Of($"evaluate {Case("rare")} --label label --class-weights 7=2").Failed("no class '7'");
        ToolRun.Of($"evaluate {Case("rare")} --label label --voters forest").Failed("gaussian");
    }

    [Fact]
    public void FillsLeaveTheRangeOnlyOnRequest()
    {
        ToolRun.Of($"fit complete {Case("holes")} --output {folder.Model}").Succeeded();
        string data = folder.Write("far.csv", "x1,x2,x3,x4,x5,x6\n90,90,NA,90,90,90\n");
        Assert.InRange(ToolRun.Of($"impute {folder.Model} {data}").Numbers[0][2], 50, 63);
        Assert.InRange(ToolRun.Of($"impute {folder.Model} {data} --unbounded").Numbers[0][2], 70, 110);
    }

    private static string Case(string name) =>
        Path.Combine(Repository.Root, "tests", "reference", "cases", name + ".csv");
}
