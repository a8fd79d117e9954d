using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class HardCaseTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Methods =>
        ["pca", "robust", "lda", "cluster", "kernel", "adapt", "angular", "complete"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Methods))]
    public void AValueThatIsNotFiniteIsNamed(string method)
    {
        double[][] rows = Draw(30, 4);
        double other = method is "complete" or "lda" ? double.PositiveInfinity : double.NaN;
        foreach (double bad in new[] { double.NegativeInfinity, other })
        {
            rows[4][2] = bad;
            ToolRun run = Fit(method, rows);
            run.Failed("line 6");
            run.Failed("'x3'");
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ScaleAndOffsetLeaveTheFlagAlone(string method)
    {
        double[][] rows = Draw(45, 4);
        double[] plain = Fit(method, rows).Basis;
        AssertClose(plain, Fit(method, Map(rows, value => value * 1e150)).Basis, 1e-4);
        AssertClose(plain, Fit(method, Map(rows, value => value * 1e-150)).Basis, 1e-4);
        AssertClose(plain, Fit(method, Map(rows, value => value + 1e8)).Basis, 1e-4);
    }

    // scripts/test-backends runs this class on each back end.
    [Fact]
    public void TheBackEndIsTheOneNamed()
    {
        string? named = Environment.GetEnvironmentVariable("FLAGTRICK_BACKEND");
        string?[] allowed = named is null or "" or "auto" ? ["managed", "openblas", "mkl"] : [named];
        Assert.Contains(Fit("pca", Draw(30, 4)).Json.GetProperty("backend").GetString(), allowed);
    }

    [Fact]
    public void AnObjectiveThatOverflowsIsNull()
    {
        ToolRun run = Fit("pca", Map(Draw(30, 4), value => value * 1e200));
        Assert.Equal("null", run.Json.GetProperty("objective").GetRawText());
        AssertOrthonormal(run, 2);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void TooLittleRankIsReported(string method)
    {
        double[][] line = Array.ConvertAll(Draw(30, 1), row => new[] { row[0], 2 * row[0], 7, -row[0] });
        ToolRun run = Fit(method, line, method == "kernel" ? "--signature 1,3 --kernel linear" : "--signature 1,3");
        AssertOrthonormal(run, 3);

        // A cluster flag lives among the rows, where the features' rank does not limit it.
        Assert.Equal(method != "cluster", run.Error.Contains("warning: The data supports only 1"));
        Assert.Equal(method == "cluster" ? 3 : 1, run.Json.GetProperty("supportedDimensions").GetInt32());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void MoreFeaturesThanRowsGiveAFlag(string method) => AssertOrthonormal(Fit(method, Draw(9, 300)), 2);

    [Theory]
    [MemberData(nameof(Methods))]
    public void RowsThatAreAllZeroGiveAFlag(string method) =>
        AssertOrthonormal(Fit(method, Map(Draw(12, 4), _ => 0)), 2);

    [Theory]
    [MemberData(nameof(Methods))]
    public void RowsAtTheCentreAndOnTheAxesConverge(string method)
    {
        double[][] rows = [[0, 0, 0], [3, 0, 0], [-3, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];
        ToolRun run = Fit(method, rows);
        AssertOrthonormal(run, 2);
        Assert.True(run.Json.GetProperty("converged").GetBoolean());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void RowOrderFlipsNoSign(string method)
    {
        // Reversing 46 rows swaps the names of two classes, and changes no class's members.
        double[][] rows = Draw(46, 4);
        double[] forward = Fit(method, rows).Basis;
        double[] backward = Fit(method, [.. Enumerable.Reverse(rows)]).Basis;
        if (method is "cluster" or "kernel")
        {
            backward = [.. backward.Chunk(rows.Length).SelectMany(Enumerable.Reverse)];
        }

        AssertClose(forward, backward, 1e-4);
    }

    [Fact]
    public void ATinySingularValueIsAccurateOrReported()
    {
        double[][] rows = Array.ConvertAll(Draw(60, 2), row => new[] { row[0], row[0] + (1e-9 * row[1]), 0 });
        ToolRun run = Fit("pca", rows);
        Assert.True(Math.Abs(run.Basis[5]) < 1e-4 || run.Error.Contains("supports only 1"));
    }

    [Theory]
    [InlineData("lda", "")]
    [InlineData("lda", "--scale none")]
    [InlineData("kernel", "")]
    public void DegenerateClassesGiveAFlagOrTheCause(string method, string options)
    {
        double[][] rows = Draw(30, 4);
        AssertOrthonormal(Fit(method, rows, $"--signature 1,2 {options}", row => row == 0 ? "lone" : "rest"), 2);
        AssertOrthonormal(Fit(method, [.. rows.Select((_, row) => rows[row % 3])], $"--signature 1,2 {options}"), 2);
        Fit(method, rows, options, _ => "same").Failed("'label' holds only one class");
    }

    [Fact]
    public void ABrokenGraphHasItsComponentsCounted()
    {
        double[][] rows = [[0, 0], [1, 0], [0, 1], [500, 0], [501, 0], [500, 1], [0, 900]];
        ToolRun run = Fit("cluster", rows, "--signature 1,3 --width 1");
        double[] labels = ToolRun.Reals(run.Json.GetProperty("labels"));
        Assert.DoesNotContain("warning", run.Error);
        Assert.Contains("warning: The graph has 3 connected components", Fit("cluster", rows, "--width 1").Error);
        Assert.Equal([3, 3, 1], labels.CountBy(label => label).Select(size => size.Value));
    }

    [Theory]
    [InlineData("cluster")]
    [InlineData("kernel")]
    public void MostlyEqualRowsStillEmbedApart(string method)
    {
        double[][] rows = [[1, 2], [1, 2], [1, 2], [1, 2], [3, 5]];
        Fit(method, rows, label: row => row < 4 ? "a" : "b").Succeeded();
        double[][] embedded = ToolRun.Of($"transform {folder.Model} {folder["data.csv"]}").Numbers;
        Assert.Equal(embedded[0], embedded[3]);
        Assert.NotEqual(embedded[0], embedded[4]);
        Assert.All(embedded.SelectMany(row => row), value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void ATieGoesToTheFirstLabel()
    {
        double[][] rows = [[-1, 1], [-1, -1], [1, 1], [1, -1]];
        Fit("lda", rows, "--signature 1 --neighbors 2", row => row < 2 ? "b" : "a").Succeeded();
        string[] cells = ToolRun.Of($"predict {folder.Model} -", "x1,x2\n0,0\n").Lines[1].Split(',');
        Assert.Equal("a", cells[0]);
        AssertClose([0.5, 0.5], [.. cells[1..].Select(ToolRun.Parse)], 1e-12);
    }

    [Theory]
    [InlineData("pca", 20_000, 3)]
    [InlineData("robust", 20, 5000)]
    [InlineData("lda", 20, 5000)]
    [InlineData("angular", 20, 5000)]
    [InlineData("cluster --graph-neighbors 10", 3000, 3)]
    [InlineData("kernel --landmarks 20", 5000, 3)]
    public void NoHiddenSquareIsFormed(string method, int rows, int features)
    {
        string data = Csv(Draw(rows, features));
        string[] options = ToolRun.Words("--label label --signature 1,2 --max-memory 40MB --threads 1 --json");
        AssertOrthonormal(ToolRun.Of($"fit {ToolRun.Words(method)} - {options}", data), 2);
    }

    private static void AssertOrthonormal(ToolRun run, int dimension)
    {
        double[][] vectors = [.. run.Json.GetProperty("basis").EnumerateArray().Select(ToolRun.Reals)];
        Assert.Equal(dimension, vectors.Length);
        foreach (double[] left in vectors)
        {
            foreach (double[] right in vectors)
            {
                Assert.Equal(left == right ? 1 : 0, left.Zip(right).Sum(pair => pair.First * pair.Second), 1e-9);
            }
        }
    }

    // Each fit also saves its model and draws its report, so those meet the hard case too.
    private ToolRun Fit(
        string method, double[][] rows, string options = "--signature 1,2", Func<int, string>? label = null)
    {
        string data = folder.Write("data.csv", Csv(rows, label));
        string[] more = [.. ToolRun.Words(options), "--output", folder.Model, "--report", folder["report.html"]];
        if (method == "adapt")
        {
            // A plain swap would make the start symmetric, and leave rounding to choose among the stationary points.
            double[][] mixed = Array.ConvertAll(rows, row => (double[])[row[1], (row[0] + row[2]) / 2, .. row[2..]]);
            bool isFlat = options.Contains("1,3");
            more = [.. more, "--target", folder.Write("target.csv", Csv(isFlat ? rows : mixed))];
        }

        return ToolRun.Of($"fit {method} {data} --label label --json {more}");
    }
}
