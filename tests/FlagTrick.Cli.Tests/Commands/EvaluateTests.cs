using System.Text.Json;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class EvaluateTests
{
    [Fact]
    public void ThePapersProtocolGivesThePapersIrisFigures()
    {
        JsonElement json = ToolRun.Of($"evaluate {Iris} --label label --signature 1,2,3 --protocol paper --json").Json;
        double[] losses =
            [.. json.GetProperty("crossEntropy").EnumerateObject().Select(each => each.Value.GetDouble())];
        AssertClose([0.275, 0.271, 0.281, 0.265], losses, 0.005);
        Assert.Equal([1, 2, 3], ToolRun.Reals(json.GetProperty("levels")));
    }

    [Theory]
    [InlineData("digits", "1,2,5,10", 0.20, 0.95)]
    [InlineData("wine", "1,2,5", 0.05, 0.98)]
    [InlineData("breast", "1,2,5", 0.12, 0.965)]
    [InlineData("iris", "1,2,3", 0.10, 0.95)]
    public void TheDefaultRecipeClassifiesWell(string data, string signature, double loss, double accuracy)
    {
        string path = Repository.Sample(data);
        JsonElement json = ToolRun.Of($"evaluate {path} --label label --signature {signature} --json").Json;
        Assert.InRange(json.GetProperty("crossEntropy").GetProperty("weighted").GetDouble(), 0, loss);
        Assert.InRange(json.GetProperty("accuracy").GetProperty("weighted").GetDouble(), accuracy, 1);
        Assert.Equal($"[0,{signature}]", json.GetProperty("levels").GetRawText());
        Assert.Equal(1, ToolRun.Reals(json.GetProperty("weights")).Sum(), 1e-9);
    }

    [Fact]
    public void AClassOfOneRowIsWarnedOf()
    {
        string data = Csv(Draw(30, 4), row => row == 0 ? "a" : $"b{row % 2}");
        var run = ToolRun.Of($"evaluate - --label label --folds 3", data);
        Assert.Contains(run.Lines, line => line.Contains("weighted"));
        Assert.Contains("warning: The class 'a' has 1 row", run.Error);
        ToolRun.Of($"evaluate - --label label", Csv(Draw(30, 4), row => row == 0 ? "a" : "b")).Failed("two classes");
    }
}
