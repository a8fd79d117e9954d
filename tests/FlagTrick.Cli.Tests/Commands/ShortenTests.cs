using System.Text.Json;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class ShortenTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ItReportsRecallAndServesUnitRows()
    {
        string digits = Repository.Sample("digits"), model = folder.Write("m.flag", "");
        string page = folder.Write("r.html", "");
        JsonElement summary = ToolRun.Of(
            $"fit shorten {digits} --ignore label --signature 4,8 --output {model} --report {page} --json").Json;
        Assert.InRange(
            summary.GetProperty("recall")[0].GetDouble(), summary.GetProperty("pcaRecall")[0].GetDouble() + 0.02, 1);
        Assert.Contains("uncentred PCA", File.ReadAllText(page), StringComparison.Ordinal);
        Assert.All(
            ToolRun.Of($"transform {model} {digits} --dimension 4 --unit").Numbers,
            row => Assert.Equal(1, row.Sum(value => value * value), 1e-9));
    }

    [Fact]
    public void MatchesMustBeRowNumbersOneForEachQuery()
    {
        ToolRun Fit(string matches) => ToolRun.Of(
            $"fit shorten {Repository.Sample("iris")} --ignore label --queries {Repository.Sample("iris")} --matches -",
            matches);
        Fit(string.Join('\n', Enumerable.Range(0, 150))).Succeeded();
        Fit("0\n1\n").Failed("one for each query");
        Fit("0.5\n1\n").Failed("whole numbers");
    }
}
