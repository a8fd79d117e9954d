using System.Text.RegularExpressions;
using FlagTrick.Cli.Reading;
using static FlagTrick.Cli.Tests.Reading.ReadResult;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Reading;

public sealed partial class UntidyTableTests
{
    [Theory]
    [InlineData("rownames.csv", 12, 0.693)]
    [InlineData("spectra-falling-header.csv", 4, 0.567)]
    [InlineData("spectra-rising-header.csv", 4, 0.567)]
    public void OnlyMeasurementsAreFitted(string name, int rows, double explained)
    {
        var fit = ToolRun.Of($"fit pca {Untidy(name)} --signature 1 --json").Json;
        Assert.Equal(rows, fit.GetProperty("rows").GetInt32());
        Assert.Equal(explained, fit.GetProperty("explainedVariance")[0].GetDouble(), 3);
    }

    [Theory]
    [InlineData("X", "1,2,3", 2)]
    [InlineData("X", "3,1,2", 3)]
    [InlineData("Unnamed: 0", "7,2,9", 2)]
    [InlineData("index", "0,4,5", 2)]
    [InlineData("index", "0.5,4,5", 3)]
    public void ACounterIsLeftOutOnlyIfItIsOne(string name, string values, int features)
    {
        string text = $"{name},a,b\n" + string.Join('\n', values.Split(',').Select(value => $"{value},0.5,{value}7"));
        Assert.Equal(features, Of(text).Names.Length);
        Assert.Equal(2, Of(text, new() { Columns = [name, "a"] }).Names.Length);
    }

    [Theory]
    [InlineData("id-column.csv", "'id'", "--ignore id")]
    [InlineData("unix-time.csv", "timestamp", "--ignore timestamp")]
    [InlineData("total-row.csv", "line 6", "total")]
    [InlineData("categories.csv", "'colour'", "--categorical colour")]
    [InlineData("nominal.arff", "'class'", "--label")]
    public void DoubtsAreWarnedOf(string name, string subject, string advice) =>
        ToolRun.Of($"fit pca {Untidy(name)} --signature 1").Warned(subject, advice);

    [Theory]
    [InlineData("a counter", 1, 5, 7)]
    [InlineData("a counter", 1, 1, 1)]
    [InlineData("a timestamp", 1_700_000_000_000, 61_000, 1)]
    [InlineData("a timestamp", 20240101, 1, 1)]
    public void CountersAndTimesAreKnownByTheirValues(string kind, long first, long step, int shuffle)
    {
        step = shuffle > 1 ? 1 : step;
        IEnumerable<string> rows = Draw(20, 2).Select(
            (row, index) =>
                FormattableString.Invariant($"{first + (step * (index * shuffle % 20))},{row[0]},{row[1]}"));
        Of("n,a,b\n" + string.Join('\n', rows)).AssertNotice($"looks like {kind}");
    }

    [Fact]
    public void AnUnnamedTotalIsKnownByItsSums() =>
        Of("a,b\n1.5,2\n2,7\n4,1\n7.5,10").AssertNotice("line 5 looks like a total");

    [Theory]
    [InlineData("iris")]
    [InlineData("digits")]
    [InlineData("haystack")]
    public void TidyTablesGiveNoWarning(string name) =>
        Assert.Empty(ToolRun.Of($"fit pca {Repository.Sample(name)} --label label --signature 1,2").Succeeded().Error);

    [Fact]
    public void AUnitThatSwampsTheRestIsNamedButAnOutlierIsNot()
    {
        ToolRun.Of($"fit pca {Wine} --label label").Warned("'proline'", "--scale standard");
        Assert.Empty(ToolRun.Of($"fit pca {Wine} --label label --scale standard").Succeeded().Error);
        double[][] rows = Draw(100, 3);
        rows[7][1] = 9999;
        Assert.DoesNotContain("--scale", ToolRun.Of($"fit robust - --label label", Csv(rows)).Succeeded().Error);
    }

    [Theory]
    [InlineData("443,490,560,665,705,842", true)]
    [InlineData("1100.5,1102.4,1104.5,1106.4,1108.5,1110.4", true)]
    [InlineData("0.1,0.2,0.35,0.4,0.7,0.75", false)]
    [InlineData("900,20,700,30,800,10", false)]
    public void OnlyAnOrderedRowUnlikeTheOthersIsAHeader(string first, bool isHeader) => Assert.Equal(
        isHeader, Of($"{first}\n0.1,0.3,0.2,0.5,0.4,0.9\n0.2,0.1,0.4,0.3,0.8,0.6\n0.3,0.5,0.1,0.2,0.6,0.7").HasHeader);

    [Theory]
    [InlineData("$1,200.50", 1200.5)]
    [InlineData("-$3.25", -3.25)]
    [InlineData("$-3.25", -3.25)]
    [InlineData("($1,200.50)", -1200.5)]
    [InlineData("$ (3.25)", -3.25)]
    [InlineData("3.25-", -3.25)]
    [InlineData("3.25\u00A0\u20AC", 3.25)]
    [InlineData("CHF 1'200.50", 1200.5)]
    [InlineData("R$ 3.25", 3.25)]
    [InlineData("$ -", 0)]
    [InlineData("(12.5%)", -0.125)]
    public void AmountsAreNumbers(string cell, double value) =>
        Assert.Equal(value, Of($"a;b\n1.5;2.5\n1.5;{cell}").Values[3]);

    [Theory]
    [InlineData("(-3.25)")]
    [InlineData("--3")]
    [InlineData("$")]
    [InlineData("$3$")]
    [InlineData("18-")]
    [InlineData("EUR12")]
    public void NearAmountsAreNot(string cell) => AssertRefused(() => Of($"a;b\n1.5;2.5\n1.5;{cell}"), "not a number");

    [Fact]
    public void LedgersAreRead()
    {
        Assert.Equal([3, 10, 1200.5], OfFile(Untidy("currency.csv")).Values[..3]);
        Assert.Equal([90.2, 95.7, -5.5], OfFile(Untidy("accounting.csv")).Values[3..6]);
        Of("a,b\n1,$2\n3,\u20AC4").AssertNotice("not converted");
    }

    [Fact]
    public void YesAndNoAreNumbersWhenAskedFor()
    {
        string path = Untidy("booleans.csv");
        double[] expected = [1.2, 3.4, 1, 1, 2.1, 3.1, 0, 0, 0.7, 4.2, 1, 0, 1.9, 2.5, 0, 1];
        Assert.Equal(["a", "b"], OfFile(path).Names);
        Assert.Equal(expected, OfFile(path, new() { Columns = ["a", "b", "smoker", "member"] }).Values);
        Assert.Equal(expected, OfFile(path, new() { Categorical = ["smoker", "member"] }).Values);
        Assert.Equal(expected, OfFile(path, new() { Categorical = [] }).Values);
    }

    [Fact]
    public void CategoriesAreEncodedInPlaceAndInOrder()
    {
        ReadResult result =
            Of("c,a\nred,1.5\nblue,2.5\n,3.5", new() { Categorical = ["c"], Missing = MissingPolicy.Mean });
        Assert.Equal(["c=blue", "c=red", "a"], result.Names);
        Assert.Equal([0, 1, 1.5, 1, 0, 2.5, 0.5, 0.5, 3.5], result.Values);
    }

    [Fact]
    public void MarkersMatchTextAndValues() => Assert.Equal(
        [double.NaN, 1, 2, double.NaN, 3, double.NaN],
        Of("a,b\n-999.0,1\n2,n.d.\n3,-999", new() { MissingMarkers = ["-999", "N.D."], Missing = MissingPolicy.Keep })
            .Values);

    [Fact]
    public void LabelsThatLookAlikeAreOneClass()
    {
        Assert.Equal(2, OfFile(Untidy("label-nbsp.csv"), new() { Label = "label" }).Labels!.Distinct().Count());
        Assert.Single(
            Of("k,a\ncaf\u00E9,1\ncafe\u0301,2\nca\u200Bf\u00E9,3", new() { Label = "k" }).Labels!.Distinct());
    }

    [Fact]
    public void EveryFaultyColumnIsNamedAtOnce()
    {
        AssertRefused(() => OfFile(Untidy("dash-missing.csv")), "line 3, column 2 ('b')", "line 4, column 3 ('c')");
        AssertRefused(() => OfFile(Untidy("mixed-codes.csv")), "('seed'): '16a'", "('ticket'): 'AB 17'");
        AssertRefused(() => Of("a,b,c,d\n1,2,3,4\n,x,3,4\n1,2,inf,4"), "('a')", "('b')", "('c')");
    }

    [Theory]
    [InlineData("dash-missing.csv", "", 1)]
    [InlineData("mixed-codes.csv", "", 2)]
    [InlineData("ignore-advice-loop.csv", "", 2)]
    [InlineData("sparse-column.csv", "", 1)]
    [InlineData("sparse-column.csv", "--missing drop", 2)]
    [InlineData("categories.csv", "--columns a,b,colour", 2)]
    public void EachPieceOfAdviceWorks(string name, string options, int pieces)
    {
        string[] run = ["fit", "pca", Untidy(name), "--signature", "1", .. ToolRun.Words(options)];
        ToolRun refused = ToolRun.Of($"{run}");
        refused.Failed(name);
        MatchCollection advice = Advice().Matches(refused.Error.TrimEnd().Split('\n')[^1]);

        Assert.Equal(pieces, advice.Count);
        Assert.All(advice, piece =>
        {
            string[] words = [.. piece.Groups["word"].Captures.Select(word => word.Value.Replace("'", ""))];
            string[] kept = words[0] == "--missing" && run[^2] == "--missing" ? run[..^2] : run;
            ToolRun.Of($"{kept} {words}").Succeeded();
        });
    }

    [Fact]
    public void DroppingNamesTheGappiestColumnsAndNeedsTwoRows()
    {
        var drop = new ReadOptions { Missing = MissingPolicy.Drop };
        AssertRefused(() => OfFile(Untidy("sparse-column.csv"), drop), "only 1 row", "'rare' (4)");
        Of("a,b\n1,\n2,\n,3\n4,5\n6,8", drop).AssertNotice("'b' (2), 'a' (1)");
    }

    [GeneratedRegex(@"(?:use|Use|with|Add)(?: (?<word>--\w+=(?:'[^']*'|[^ .]+))| (?<word>--\w+) (?<word>'[^']*'|[\w,]*\w))+")]
    private static partial Regex Advice();
}
