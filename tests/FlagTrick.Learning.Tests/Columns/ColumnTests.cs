using FlagTrick.Kernels;

namespace FlagTrick.Learning.Tests.Columns;

public class ColumnTests
{
    // A whole weight is that many copies of its row, and a gap is no row at all.
    [Fact]
    public void StatisticsWithWeightsAndGapsAreThoseOfTheRepeatedCells() => Expect.ForAll(20, random =>
    {
        using var arena = new Arena { Poison = true };
        int count = random.Next(5, 60);
        double[] cells =
            [.. Enumerable.Range(0, count).Select(row => row % 4 == 3 ? double.NaN : 50 + random.Normal())];
        double[] weights = [.. cells.Select((_, row) => (double)random.Next(row < 3 ? 1 : 0, 4))];
        double[] repeated =
            [.. cells.SelectMany((cell, row) => Enumerable.Repeat(cell, double.IsNaN(cell) ? 0 : (int)weights[row]))];
        static double Median(IEnumerable<double> values) => values.Order().ElementAt((values.Count() - 1) / 2);
        double median = Median(repeated), mean = repeated.Average();
        double[] distances = Array.ConvertAll(repeated, cell => Math.Abs(cell - median));
        Matrix<double> rows = arena.Copy(cells, count, 1);

        var byMean = ColumnUnits.Robust(rows, weights, Spread.MeanDistance, arena);
        var byMedian = ColumnUnits.Robust(rows, weights, Spread.MedianDistance, arena);
        var plain = ColumnUnits.Standardize(new RowSample(rows, arena.Copy(weights, 1, count)), [50], default, arena);

        Assert.Equal(median, byMean.Center[0]);
        Expect.Close(distances.Average(), byMean.Scale[0], 1e-12);
        Expect.Close(
            Median(distances) > 0 ? 1.4826 * Median(distances) : distances.Average(), byMedian.Scale[0], 1e-12);
        Expect.Close(mean, plain.Center[0], 1e-14);
        Expect.Close(Math.Sqrt(repeated.Average(cell => Math.Pow(cell - mean, 2))), plain.Scale[0], 1e-10);
        Expect.Close([(cells[0] - mean) / plain.Scale[0]], rows[0], 1e-10);
    });

    [Fact]
    public void OneWildCellWidensNoRobustSpread()
    {
        using var arena = new Arena();
        double[] cells = new Random(1).Gaussian(2000, 1).Flat();
        cells[7] = 1e9;
        var column = new Column(cells);

        Expect.Close(1, column.WinsorizedDeviation(arena), 0.05);
        Expect.Close(1, TailSpread.Of(column, arena).Scale, 0.05);
    }
}
