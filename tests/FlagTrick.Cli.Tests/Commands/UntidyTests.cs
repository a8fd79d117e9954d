using System.Globalization;

namespace FlagTrick.Cli.Tests.Commands;

// Small tables with a known right answer, each of a kind that users have.
public sealed class UntidyTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void OneSentinelIsNamedAndDoesNotSpoilTheClassifier()
    {
        Fit("lda", "onecell", "--label y").Warned("99999 at row 11, column x1");
        double[] predicted = Column(Serve("predict", "onecell-new"), 0), truth = Column(Read("onecell-new"), ^1);
        Assert.InRange(predicted.Zip(truth).Average(pair => pair.First == pair.Second ? 1 : 0), 0.95, 1);
    }

    [Fact]
    public void AMistypedTargetIsNamedAndLeftOut()
    {
        Fit("regressor", "typo", "--label y").Warned("6235.5 at row 17");
        Assert.InRange(Error(Column(Serve("predict", "typo-new"), 0), Column(Read("typo-new"), ^1)), 0, 1.3);
    }

    [Fact]
    public void ARegressorFollowsATrendBeyondItsRange()
    {
        Fit("regressor", "curve", "--label y");
        double[] predicted = Column(Serve("predict", "curve-new"), 0);
        Assert.Equal(predicted.Order(), predicted);
        Assert.InRange(predicted[^1], 700, 1100);
    }

    [Fact]
    public void ARegressorTakesOneFeature()
    {
        Fit("regressor", "onefeature", "--label y");
        Assert.InRange(Error(Column(Serve("predict", "onefeature"), 0), Column(Read("onefeature"), ^1)), 0, 4);
    }

    [Fact]
    public void TheDetectorLearnsAroundGaps()
    {
        Fit("outliers", "nantrain");
        string[] lines = ToolRun.Of($"score {folder.Model} {PathOf("nantrain")}").Lines[1..];
        int[] flagged =
            [.. Enumerable.Range(0, 500).Where(row => lines[row].EndsWith("true", StringComparison.Ordinal))];
        Assert.Equal(10, flagged.Count(row => row % 50 == 0));
        Assert.InRange(flagged.Length, 10, 29);
    }

    [Theory]
    [InlineData("pls", "pls1", "y", 0.99)]
    [InlineData("pls", "plsunits", "y1,y2", 0.9)]
    [InlineData("cca", "plsunits", "y1,y2", 0.9)]
    public void TwoViewsPredictEveryTarget(string method, string table, string targets, double least)
    {
        Fit(method, table, $"--target-columns {targets}");
        double[][] predicted = Serve("predict", $"{table}-new");
        for (int fromEnd = 1; fromEnd <= predicted[0].Length; fromEnd++)
        {
            double[] truth = Column(Read($"{table}-new"), ^fromEnd);
            double share =
                Error(Column(predicted, ^fromEnd), truth) / Error([.. truth.Select(_ => truth.Average())], truth);
            Assert.InRange(1 - (share * share), least, 1);
        }
    }

    // The canonical correlations are from NumPy's singular values of the two views' orthonormal bases.
    [Fact]
    public void CanonicalDirectionsComeInTheOrderOfTheirCorrelations()
    {
        Fit("cca", "cca", "--target-columns y1,y2,y3");
        double[][] coordinates = Serve("transform", "cca"), targets = [.. Read("cca").Select(row => row[^3..])];
        foreach ((int axis, double expected) in new[] { 0.95, 0.67, 0.45 }.Index())
        {
            double[] amounts = Column(coordinates, axis);
            FlagModel back = PartialLeastSquares.Fit(
                targets.Select(row => (double[])[.. row, 0]).ToArray(), amounts, [3], new() { Scale = Scaling.None });
            double[] fitted = [.. targets.Select(row => back.PredictTarget((double[])[.. row, 0])[0])];
            double share = Error(fitted, amounts) / Error([.. amounts.Select(_ => amounts.Average())], amounts);
            Assert.Equal(expected, Math.Sqrt(1 - (share * share)), 0.01);
        }
    }

    [Fact]
    public void RepairRemovesAMovingBarAndNothingElse()
    {
        Fit("lowrank", "static");
        double[] repaired = [.. Serve("repair", "static").SelectMany(row => row)];
        double[] given = [.. Read("static").SelectMany(row => row)];
        Assert.Equal(given.Select(cell => cell == 250), given.Zip(repaired, (before, after) => before != after));
        Assert.All(
            repaired.Zip(Read("static-truth").SelectMany(row => row)),
            pair => Assert.Equal(pair.Second, pair.First, 5.0));
    }

    [Theory]
    [InlineData("cold.csv")]
    [InlineData("cold.mtx")]
    public void AUserAndAFilmWithNoRatingAreFilledWithinTheScale(string file)
    {
        Fit("complete", file);
        double[][] filled = Serve("impute", file);
        Assert.Equal((300, 60), (filled.Length, filled[0].Length));
        Assert.All(filled.SelectMany(row => row), cell => Assert.InRange(cell, 1, 5));
    }

    [Fact]
    public void AListOfRatingsIsPredictedAtGivenPairsAndIsNotFittedInSilence()
    {
        var random = new Random(1);
        static double Truth(int user, int film) => 3 + (user % 3 * 0.5) - (film % 4 * 0.4);
        (int User, int Film)[] pairs = [.. Enumerable.Range(0, 60 * 40).Select(cell => Math.DivRem(cell, 40))];
        ILookup<bool, (int User, int Film)> areKnown = pairs.ToLookup(_ => random.Next(3) == 0);
        string list = folder.Write("list.csv", string.Join('\n', areKnown[true]
            .Select(pair => FormattableString.Invariant($"{pair.User},{pair.Film},{Truth(pair.User, pair.Film)}"))
            .Prepend("user,film,rating")));
        string asked = folder.Write("pairs.csv", string.Join('\n', areKnown[false]
            .Select(pair => $"{pair.User},{pair.Film}").Prepend("user,film").Append("999,1")));
        double[][] rated = ToolRun.Of($"rate {list} {asked}").Warned("1 pair").Numbers;
        Assert.All(rated[..^1], row => Assert.Equal(Truth((int)row[0], (int)row[1]), row[2], 0.2));
        Assert.Equal(3.1, rated[^1][2], 0.2);
        ToolRun.Of($"fit complete {list}").Warned("flagtrick rate");
        ToolRun.Of($"rate {asked} {asked}").Failed("an item and a rating");
    }

    [Theory]
    [InlineData("user,film\nann,Big Sleep\nbob,1917\n")]
    [InlineData("ann,Big Sleep\nbob,1917\n")]
    [InlineData("Pairs to predict\nuser;film\nann;Big Sleep\nbob;1917\n")]
    [InlineData(",user,film\n0,ann,Big Sleep\n1,bob,1917\n")]
    [InlineData("film,user\nBig Sleep,ann\n1917,bob\n")]
    public void PairsOfNamesAreAllRated(string pairs)
    {
        string list = folder.Write(
            "list.csv",
            "user;film;stars\nann;Big Sleep;4,5\nann;Up;2\nbob;1917;5\nbob;Up;3\ncy;1917;1\ncy;Big Sleep;2");

        string[] lines = ToolRun.Of($"rate {list} {folder.Write("pairs.csv", pairs)}").Lines;

        Assert.Equal(["user,item,rating", "ann,Big Sleep,4.5", "bob,1917,5"], lines);
    }

    private static string PathOf(string name) =>
        Path.Combine(Repository.Root, "tests", "reference", "answers", Path.HasExtension(name) ? name : $"{name}.csv");

    private static double[][] Read(string name) =>
    [
        .. File.ReadLines(PathOf(name)).Skip(1)
            .Select(line =>
                Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))),
    ];

    private static double[] Column(double[][] rows, Index column) => Array.ConvertAll(rows, row => row[column]);

    private static double Error(double[] left, double[] right) =>
        Math.Sqrt(left.Zip(right).Average(pair => Math.Pow(pair.First - pair.Second, 2)));

    private ToolRun Fit(string method, string table, string options = "")
    {
        string[] more = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var run = ToolRun.Of($"fit {method} {PathOf(table)} {more} --output {folder.Model}");
        Assert.True(File.Exists(folder.Model));
        return run;
    }

    private double[][] Serve(string command, string table) =>
        ToolRun.Of($"{command} {folder.Model} {PathOf(table)}").Numbers;
}
