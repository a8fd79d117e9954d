using static System.FormattableString;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class SparseFileTests : IDisposable
{
    private const int Rows = 600, Columns = 2000;

    private readonly ScratchFolder folder = new();
    private readonly (int Row, int Column, double Value)[] entries;

    public SparseFileTests()
    {
        var random = new Random(1);
        entries = [.. Enumerable.Range(0, Rows).SelectMany(row =>
            new[] { row % 3, 3 + (row % 5), random.Next(10, Columns - 1), Columns - 1 }
                .Select((column, rank) => (row, column, (double)random.Next(1, 9 - (2 * rank)))))];
    }

    public void Dispose() => folder.Dispose();

    // The dense table would take 9.6 MB, and --missing mean asks for it.
    [Theory]
    [InlineData("pca", false)]
    [InlineData("robust", true)]
    public void ALargeFileStaysSparseAndGivesTheDenseResults(string method, bool isLibsvm)
    {
        string data = isLibsvm ? Libsvm() : MatrixMarket(entries, Rows, Columns);
        string[] fit = ["fit", method, data, "--signature", "1,2", "--json"];
        double sparse = ToolRun.Of($"{fit} --max-memory 8MB --output {folder.Model}").Objective;
        Assert.Equal(1, sparse / ToolRun.Of($"{fit} --missing mean").Objective, 1e-9);
        ToolRun.Of($"fit outliers {data} --max-memory 8MB").Failed("dense rows, which would take 9.6 MB");
        Assert.All(["score", "transform"], command => AssertClose(
            First(ToolRun.Of($"{command} {folder.Model} {data} --missing mean")),
            First(ToolRun.Of($"{command} {folder.Model} {data}")),
            1e-9));

        static double[] First(ToolRun run) => [.. run.Cells.Skip(1).Select(row => ToolRun.Parse(row[0]))];
    }

    [Fact]
    public void ASummaryAndAReportTakeSparseRowsAndTheirLabels() => Assert.Contains(
        "largest shares",
        ToolRun.Of($"fit robust {Libsvm()} --label label --signature 1,2 --report {folder["fit.html"]}").Succeeded()
            .Output);

    [Fact]
    public void CompletionTakesAnAbsentCellAsUnobserved()
    {
        var random = new Random(2);
        static double Rating(int user, int film) => 3 + ((user % 7) * (film - 5) / 20.0);
        (int, int, double)[] ratings = [.. Enumerable.Range(0, 60 * 12).Where(_ => random.Next(3) > 0)
            .Select(cell => (cell / 12, cell % 12, Rating(cell / 12, cell % 12)))];
        string data = MatrixMarket(ratings, 60, 12);
        ToolRun.Of($"fit complete {data} --signature 1 --output {folder.Model}").Succeeded();
        AssertClose(
            [.. Enumerable.Range(0, 60 * 12).Select(cell => Rating(cell / 12, cell % 12))],
            [.. ToolRun.Of($"impute {folder.Model} {data}").Numbers.SelectMany(row => row)],
            0.01);
        ToolRun.Of($"fit complete {MatrixMarket([.. ratings, ratings[0]], 60, 12)}").Failed("row 1 gives a cell twice");
    }

    [Fact]
    public void AStoredValueThatIsNoNumberIsNamed() =>
        ToolRun.Of($"fit pca {MatrixMarket([.. entries, (41, 9, double.NaN)], Rows, Columns)}")
            .Failed("row 42, column 10");

    private string MatrixMarket((int Row, int Column, double Value)[] cells, int rows, int columns) => folder.Write(
        "rows.mtx",
        $"%%MatrixMarket matrix coordinate real general\n{rows} {columns} {cells.Length}\n"
            + string.Concat(cells.Select(cell => Invariant($"{cell.Row + 1} {cell.Column + 1} {cell.Value}\n"))));

    private string Libsvm() => folder.Write("rows.svm", string.Concat(entries.GroupBy(cell => cell.Row).Select(row =>
        $"{row.Key % 3}{string.Concat(row.Select(cell => Invariant($" {cell.Column + 1}:{cell.Value}")))}\n")));
}
