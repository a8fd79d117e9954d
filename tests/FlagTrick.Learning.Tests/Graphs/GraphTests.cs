using System.Text.RegularExpressions;

namespace FlagTrick.Learning.Tests.Graphs;

public class GraphTests
{
    public static TheoryData<string> Names => [.. Fits.All];

    [Theory]
    [MemberData(nameof(Names))]
    public void AGraphGivesItsModelsResultsOrIsRefusedByName(string name) => Expect.ForAll(2, random =>
    {
        double[,] rows = random.Classes(90, 6, 3, out int[] labels);
        FlagModel model = Fits.Fit(name, rows, labels);
        if (model.Method is Method.Cluster or Method.LowRank)
        {
            Expect.Refused<NotSupportedException>(
                $"{model.Method} model cannot be exported to text", () => _ = new ServingGraph(model, "text"));
            return;
        }

        double[] row = random.Gaussian(1, 6).Flat();
        Dictionary<string, double[]> results = Interpreter.Run(new ServingGraph(model, "text"), row);

        Expect.Close(model.Transform(row), results["coordinates"], 1e-9);
        Expect.Close([model.Score(row)], results["score"], 1e-9);
        Assert.Equal([model.Score(row) > model.Threshold ? 1 : 0], results["outlier"]);
    });

    [Fact]
    public void BallotsWithoutWeightAreLeftOut()
    {
        double[,] rows = new Random(1).Classes(90, 6, 3, out int[] labels);
        int Searches(Blend blend) => FlagClassifier.Fit(rows, labels, [1, 2, 4], new() { Blend = blend })
            .Describe("text").UsedNodes().Count(node => node.Operation == Operation.Rank);

        Assert.Equal((3, 1), (Searches(Blend.Uniform), Searches(Blend.BestLevel)));
    }

    [Fact]
    public void NoFileButAPartsOwnCastsToIt()
    {
        Type[] kinds =
            [typeof(
                Embedding), typeof(RowScore), typeof(CellFiller), typeof(Voter), typeof(ModelOutput), typeof(Fitter)];
        string[] parts =
            [.. typeof(
                FlagModel).Assembly.GetTypes().Where(type => kinds.Any(type.IsSubclassOf)).Select(type => type.Name)];
        string any = string.Join('|', parts);
        var cast = new Regex(
            $@"\b(?:is|as|or|not|case) \[?({any})\b|\(({any})\)[\w(]|\b(?:Output|OfType|Cast)<({any})>|^\s*({any})( \w+| {{.*}})? =>",
            RegexOptions.Multiline);

        Assert.Matches(cast, "model.Embedding is LinearEmbedding linear");
        string source = Path.Combine(Repository.Root, "src");
        Assert.All(Directory.EnumerateFiles(source, "*.cs", SearchOption.AllDirectories), file => Assert.All(
            cast.Matches(File.ReadAllText(file)),
            match => Assert.Contains(Path.GetFileNameWithoutExtension(file), match.Value, StringComparison.Ordinal)));
    }
}
