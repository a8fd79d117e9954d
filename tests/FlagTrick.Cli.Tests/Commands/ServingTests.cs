using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class ServingTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("pca")]
    [InlineData("robust")]
    [InlineData("lda")]
    [InlineData("cluster")]
    [InlineData("kernel")]
    [InlineData("angular")]
    [InlineData("complete")]
    public void ALevelIsAPrefixOfTheNext(string method)
    {
        ToolRun.Of($"fit {method} {Iris} --label label --signature 1,3 --output {folder.Model}").Succeeded();
        string[] whole = ToolRun.Of($"transform {folder.Model} {Iris}").Lines;
        Assert.Equal("z1,z2,z3", whole[0]);
        Assert.Equal(151, whole.Length);
        Assert.Equal(
            whole.Select(line => line.Split(',')[0]),
            ToolRun.Of($"transform {folder.Model} {Iris} --dimension 1").Lines);
        ToolRun.Of($"transform {folder.Model} {Iris} --dimension 4").Failed("from 1 to 3");
    }

    [Fact]
    public void ThreeLevelsSeparateOutliersTwiceAsWellAsOne()
    {
        Assert.InRange(Gap("5"), 0.1, Gap("1,2,5") / 2);

        double Gap(string signature)
        {
            string path = Repository.Sample("digits-outliers");
            ToolRun.Of($"fit robust {path} --label label --signature {signature} --output {folder.Model}").Succeeded();
            string[] lines = ToolRun.Of($"score {folder.Model} {path}").Lines;
            double[] scores = [.. lines.Skip(1).Select(line => ToolRun.Parse(line.Split(',')[0]))];
            return scores[90..].Min() - scores[..90].Max();
        }
    }

    [Fact]
    public void ContaminationSetsTheShareOfOutliers()
    {
        ToolRun.Of($"fit robust {Moons} --label label --contamination 0.2 --output {folder.Model}").Succeeded();
        string[] lines = ToolRun.Of($"score {folder.Model} {Moons}").Lines;
        Assert.Equal("score,outlier", lines[0]);
        Assert.Equal(20, lines.Count(line => line.EndsWith(",true", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("lda", 143)]
    [InlineData("lda --blend best-level --neighbors 3", 143)]
    [InlineData("kernel", 143)]
    public void PredictsLabelsAndProbabilities(string method, int leastRight)
    {
        ToolRun.Of($"fit {ToolRun.Words(method)} {Iris} --label label --output {folder.Model}").Succeeded();
        string[][] rows = [.. ToolRun.Of($"predict {folder.Model} {Iris}").Lines.Select(line => line.Split(','))];
        Assert.Equal(["label", "setosa", "versicolor", "virginica"], rows[0]);
        Assert.All(rows[1..], row => Assert.Equal(1, row[1..].Sum(ToolRun.Parse), 1e-12));
        int right = File.ReadLines(Iris).Zip(rows).Skip(1).Count(pair => pair.First.Split(',')[4] == pair.Second[0]);
        Assert.InRange(right, leastRight, 150);
    }

    [Fact]
    public void PredictsTheClustersThatWereFitted()
    {
        var fit = ToolRun.Of($"fit cluster {Moons} --label label --output {folder.Model} --json");
        Assert.Equal(
            ToolRun.Reals(fit.Json.GetProperty("labels")),
            ToolRun.Of($"predict {folder.Model} {Moons}").Numbers.Select(row => row[0]));
    }

    [Fact]
    public void ServesTheLibrarysRegressorByPosition()
    {
        double[][] rows = Draw(60, 3);
        var view = new MatrixView([.. rows.SelectMany(row => row)], 60, 3);
        var regressor = FlagRegressor.Fit(view, [.. rows.Select(row => row[0] + row[1])]);
        regressor.Save(folder.Model);
        var run = ToolRun.Of($"predict {folder.Model} -", Csv(rows));
        Assert.Equal("prediction", run.Lines[0]);
        Assert.Equal(rows.Select(row => regressor.Predict(row)), run.Numbers.Select(row => row[0]));
        ToolRun.Of($"predict {folder.Model} {Iris}").Failed("4 features to match by position");
    }

    [Fact]
    public void SaysWhenAModelCannotServe()
    {
        ToolRun.Of($"fit kernel {Iris} --ignore label --output {folder.Model}").Succeeded();
        ToolRun.Of($"predict {folder.Model} {Iris}").Failed("This kernel model holds no classifier");
        ToolRun.Of($"impute {folder.Model} {Iris}").Failed("cannot fill in cells");
        File.WriteAllBytes(folder.Model, File.ReadAllBytes(folder.Model)[..500]);
        ToolRun.Of($"score {folder.Model} {Iris}").Failed("truncated");
    }

    [Fact]
    public void MatchesColumnsByName()
    {
        ToolRun.Of($"fit pca {Moons} --label label --output {folder.Model}").Succeeded();
        Assert.Equal(
            ToolRun.Of($"score {folder.Model} -", "x,y,z\n1,2,3\n").Lines,
            ToolRun.Of($"score {folder.Model} -", "id,Z,x,y\n9,3,1,2\n").Lines);
        ToolRun.Of($"score {folder.Model} -", "x,z\n1,3\n").Failed("needs 'y'");
    }

    [Fact]
    public void ThreadsChangeNeitherTheRowsNorTheirOrder()
    {
        string data = folder.Write("data.csv", Csv(Draw(4097 + 600, 4)));
        ToolRun.Of($"fit pca {data} --label label --output {folder.Model}").Succeeded();
        var toFile = ToolRun.Of($"transform {folder.Model} {data} --threads 3 --output {folder["z.csv"]}");
        Assert.Empty(toFile.Succeeded().Output);
        Assert.Equal(ToolRun.Of($"transform {folder.Model} {data} --threads 1").Lines, File.ReadLines(folder["z.csv"]));
    }

    [Fact]
    public void FillsInATableOfLowRank()
    {
        double[][] whole = Array.ConvertAll(
            Draw(80, 2), row => Enumerable.Range(1, 8).Select(step => (step * row[0]) + (row[1] / step)).ToArray());
        double[][] holes = Map(whole, value => value);
        for (int row = 0; row < holes.Length; row++)
        {
            holes[row][row % 8] = double.NaN;
        }

        string data = folder.Write("holes.csv", Csv(holes, row => $"{row}"));
        ToolRun.Of($"fit complete {data} --label label --signature 2 --output {folder.Model}").Succeeded();
        var run = ToolRun.Of($"impute {folder.Model} {data} --label label");
        Assert.Equal("x1,x2,x3,x4,x5,x6,x7,x8,label", run.Lines[0]);
        double[] expected = [.. whole.SelectMany((cells, row) => cells.Append(row))];
        AssertClose(expected, [.. run.Numbers.SelectMany(row => row)], 1e-2);
        Assert.Equal(81, ToolRun.Of($"score {folder.Model} {data}").Lines.Length);
        Assert.Equal(80, ToolRun.Of($"transform {folder.Model} {data}").Numbers.Length);
        ToolRun.Of($"impute {folder.Model} -", Csv([whole[0], [.. whole[0].Select(_ => double.NaN)]]))
            .Failed("line 3: The row has no observed cell");
    }

    [Fact]
    public void FitsAndServesAMappedFloatArray()
    {
        double[][] rows = Map(Draw(50, 4), value => (float)value);
        string header = "{'descr': '<f4', 'fortran_order': False, 'shape': (50, 4), }".PadRight(117) + "\n";
        File.WriteAllBytes(
            folder["rows.npy"],
            [
                0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. header.Select(letter => (byte)letter),
                .. rows.SelectMany(row => row).SelectMany(value => BitConverter.GetBytes((float)value)),
            ]);
        var mapped = ToolRun.Of($"fit robust {folder["rows.npy"]} --columns 2,3,4 --output {folder.Model} --json");
        AssertClose(ToolRun.Of($"fit robust - --columns 2,3,4 --json", Csv(rows)).Basis, mapped.Basis, 1e-9);
        Assert.Equal(
            ToolRun.Of($"score {folder.Model} - --columns 2,3,4", Csv(rows)).Lines,
            ToolRun.Of($"score {folder.Model} {folder["rows.npy"]} --ignore 1").Lines);
    }
}
