namespace FlagTrick.Testing;

internal static class Series
{
    // Each feature keeps that share of its last value, and has a deviation of 1.
    public static double[,] Autoregressive(this Random random, int rows, int features, double coefficient)
    {
        double[,] cells = random.Gaussian(rows, features);
        for (int row = 1; row < rows; row++)
        {
            for (int feature = 0; feature < features; feature++)
            {
                cells[row, feature] = (coefficient * cells[row - 1, feature])
                    + (Math.Sqrt(1 - (coefficient * coefficient)) * cells[row, feature]);
            }
        }

        return cells;
    }

    public static double[,] WithGaps(this double[,] rows, Random random, double share) =>
        rows.Map(cell => random.NextDouble() < share ? double.NaN : cell);

    public static double[,] Part(this double[,] rows, int first, int count) =>
        Dense.Create(count, rows.Width(), (i, j) => rows[first + i, j]);

    // Replaces one feature's cells from a row on. The change is given the row's index and its cell.
    public static double[,] Changed(this double[,] rows, int feature, int first, Func<int, double, double> change) =>
        Dense.Create(
            rows.Height(), rows.Width(), (i, j) => j == feature && i >= first ? change(i, rows[i, j]) : rows[i, j]);
}
