namespace FlagTrick;

/// <summary>Rows that were predicted without having been learned from, and how each ballot did on them.</summary>
/// <remarks>A ballot's column holds, for each row, the true class's probability or the estimate's error.</remarks>
/// <param name="training">The rows that give the prior.</param>
/// <param name="most">The most rows that will be added.</param>
/// <param name="voterBallots">The voters' ballots for each row.</param>
/// <param name="arena">Holds the columns.</param>
internal sealed class HeldOutRows(TrainingSet training, int most, int voterBallots, Arena arena)
{
    private readonly Matrix targets = arena.Take(1, most), weights = arena.Take(1, most);
    private readonly Matrix columns = arena.Take(1 + voterBallots, most);
    private readonly double[] prior = training.Prior();
    private readonly double unit = Rounding.UnitScale(Vectors.MaxAbs(training.Targets));

    public int Count { get; private set; }

    /// <summary>Adds a row and its voters' ballots. The prior's ballot is put first automatically.</summary>
    public void Add(double target, double weight, ReadOnlySpan<double> ballots)
    {
        (targets[0, Count], weights[0, Count]) = (target, weight);
        for (int column = 0; column < columns.Rows; column++)
        {
            columns[column, Count] = Judge(column == 0 ? prior : ballots[((column - 1) * prior.Length)..], target);
        }

        Count++;
    }

    /// <summary>Writes the column of one more ballot for each row.</summary>
    public void Judge(ReadOnlySpan<double> ballots, Span<double> column)
    {
        for (int row = 0; row < Count; row++)
        {
            column[row] = Judge(ballots[(row * prior.Length)..], targets[0, row]);
        }
    }

    public double Loss(ReadOnlySpan<double> column, double leastProbability)
    {
        double sum = 0;
        for (int row = 0; row < column.Length; row++)
        {
            double value = column[row];
            sum += weights[0, row] * (training.Classes > 0 ? -Math.Log(value + leastProbability) : value * value);
        }

        return sum;
    }

    public SimplexWeights ToBlend(double[]? lastColumn) => new(
        [
            .. Enumerable.Range(0, columns.Rows).Select(column => Filled(columns[column])),
            .. lastColumn is null ? [] : new[] { lastColumn },
        ],
        Filled(weights[0]),
        isLogLoss: training.Classes > 0);

    private double[] Filled(ReadOnlySpan<double> column)
    {
        double[] values = Recycler.Scratch<double>(Count);
        column[..Count].CopyTo(values);
        return values;
    }

    // One wild estimate must not overflow the blend's sums.
    private double Judge(ReadOnlySpan<double> ballot, double target) =>
        training.Classes > 0 ? ballot[(int)target] : Math.Clamp((ballot[0] - target) * unit, -1e50, 1e50);
}
