using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

/// <summary>Corrupted cells and two views.</summary>
public sealed class FamilyTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void RepairReplacesAndListsTheWrongCells()
    {
        double[][] loadings = Draw(20, 2, seed: 2);
        double[][] truth =
            [.. Draw(120, 2).Select(z => loadings.Select(w => 5 + (z[0] * w[0]) + (z[1] * w[1])).ToArray())];
        double[][] rows = Map(truth, value => value);
        (rows[4][2], rows[4][9], rows[70][0]) = (99, -30, double.NaN);
        string data = folder.Write("rows.csv", Csv(rows, row => $"r{row}")), cells = folder["cells.csv"];
        ToolRun.Of($"fit lowrank {data} --output {folder.Model}").Succeeded();

        ToolRun repaired =
            ToolRun.Of($"repair {folder.Model} {data} --output {folder["out.csv"]} --cells {cells} --keep label");

        Assert.Contains("Replaced 3 cells.", repaired.Succeeded().Error);
        Assert.Equal(
            ["line label column value", "6 r4 x3 99", "6 r4 x10 -30", "72 r70 x1 "],
            File.ReadLines(cells).Select(line => string.Join(' ', line.Split(',')[..4])));
        AssertClose(
            [.. truth.SelectMany(row => row)],
            [.. ToolRun.Of($"repair {folder.Model} {data}").Numbers.SelectMany(row => row)], 1e-6);
        ToolRun.Of($"repair {folder.Model} {data} --cells {data}").Failed("--cells");
    }

    [Fact]
    public void OtherModelsRefuseWhatOnlyTheseCanDo()
    {
        ToolRun.Of($"fit lda {Iris} --label label --output {folder.Model}").Succeeded();
        ToolRun.Of($"repair {folder.Model} {Iris}").Failed("Fit lowrank");
        ToolRun.Of($"predict {folder.Model} {Iris} --dimension 1").Failed("two views");
        ToolRun.Of($"fit pca {Iris} --target-columns 1").Failed("--target-columns does not apply to pca");
        ToolRun.Of($"fit pls {Iris}").Failed("--target-columns");
    }

    [Theory]
    [InlineData("pls")]
    [InlineData("cca")]
    public void TwoViewsComeFromOneFileOrTwoAndLoseARowTogether(string method)
    {
        double[][] first = Draw(90, 5), second = [.. first.Select(x => new[] { (2 * x[0]) + 1, x[1] - x[0] })];
        double[][] holed = Map(second, value => value);
        holed[7][1] = double.NaN;
        string one = folder.Write("one.csv", Csv([.. first.Zip(holed, (x, y) => (double[])[.. x, .. y])]));
        (string left, string right) = (folder.Write("x.csv", Csv(first)), folder.Write("y.csv", Csv(holed)));
        string[] options = [method, "--missing", "drop", "--json", "--signature", "1,2"];

        ToolRun joined = ToolRun.Of($"fit {options} {one} --target-columns x6,7 --output {folder.Model}");

        Assert.Equal(joined.Basis, ToolRun.Of($"fit {options} {left} --target {right}").Warned("1 row").Basis);
        Assert.Equal("[1,2]", string.Concat(joined.Json.GetProperty("signature").GetRawText().Where(c => c > ' ')));
        ToolRun predicted = ToolRun.Of($"predict {folder.Model} {left}");
        Assert.Equal("x6,x7", predicted.Lines[0]);
        AssertClose([.. second.Select(y => y[0])], [.. predicted.Numbers.Select(y => y[0])], 0.7);
        Assert.NotEqual(predicted.Lines, ToolRun.Of($"predict {folder.Model} {left} --dimension 1").Lines);
        ToolRun.Of($"fit {method} {left} --target {Iris}").Failed("has 90 rows and");
    }

    [Fact]
    public void ExportWritesCForAHeadersNameAndWarnsOfCoarseFloats()
    {
        string table =
            string.Join('\n', Enumerable.Range(0, 90).Select(row => $"{row * row % 17},5400000.0{row % 10}"));
        ToolRun.Of($"fit outliers - --output {folder.Model}", "a,north\n" + table).Succeeded();
        string header = folder.Write("2 pumps.h", "");
        ToolRun.Of($"export {folder.Model} --output {header}").Warned("'north'", "--double-rows");
        ToolRun.Of($"export {folder.Model} --output {header} --double-rows").Succeeded();
        Assert.Contains(
            "model_2_pumps_score(const double *row, double *score)", File.ReadAllText(header),
            StringComparison.Ordinal);
    }

    [Fact]
    public void ExportWritesAFileOrRefusesByNameAndLeavesNone()
    {
        string file = folder["model.onnx"];
        ToolRun.Of($"fit lowrank {Iris} --label label --output {folder.Model}").Succeeded();
        ToolRun.Of($"export {folder.Model} --output {file}").Failed("This lowrank model cannot be exported");
        ToolRun.Of($"export {folder.Model}").Failed("--output");
        Assert.Equal(["model.flag"], folder.Names);
        ToolRun.Of($"fit lda {Iris} --label label --output {folder.Model}").Succeeded();
        ToolRun.Of($"export {folder.Model} --output {file}").Succeeded();
        Assert.Contains("probabilities", File.ReadAllText(file));
    }

    [Fact]
    public void TheAdviceForTooLittleRankWorks()
    {
        string data = folder.Write("rows.csv", Csv([.. Draw(40, 4).Select(x => (double[])[.. x, x[0] + x[1]])]));
        ToolRun.Of($"fit cca {data} --target-columns x4 --scale none").Failed("--ridge");
        ToolRun.Of($"fit cca {data} --target-columns x4 --ridge 0.01 --report {folder["cca.html"]} --compare")
            .Succeeded();
    }
}
