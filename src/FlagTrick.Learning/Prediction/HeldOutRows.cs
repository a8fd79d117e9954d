namespace FlagTrick;

/// <summary>Rows that were predicted without having been learned from, and how each ballot did on them.</summary>
/// <remarks>A ballot's column holds, for each row, the true class's probability or the estimate's error.</remarks>
internal sealed class HeldOutRows(TrainingSet training)
{
    private readonly List<double> targets = [], weights = [];
    private readonly List<List<double>> columns = [];
    private readonly double[] prior = training.Prior();
    private readonly double unit = Rounding.UnitScale(Vectors.MaxAbs(training.Targets));

    public int Count => targets.Count;

    /// <summary>Adds a row and its voters' ballots. The prior's ballot is put first automatically.</summary>
    public void Add(double target, double weight, ReadOnlySpan<double> ballots)
    {
        targets.Add(target);
        weights.Add(weight);
        for (int column = 0; column * prior.Length <= ballots.Length; column++)
        {
            if (column == columns.Count)
            {
                columns.Add([]);
            }

            columns[column].Add(Judge(column == 0 ? prior : ballots[((column - 1) * prior.Length)..], target));
        }
    }

    /// <summary>The column of one more ballot for each row.</summary>
    public double[] Column(ReadOnlySpan<double> ballots)
    {
        double[] column = new double[Count];
        for (int row = 0; row < column.Length; row++)
        {
            column[row] = Judge(ballots[(row * prior.Length)..], targets[row]);
        }

        return column;
    }

    public double Loss(double[] column, double leastProbability)
    {
        double sum = 0;
        for (int row = 0; row < column.Length; row++)
        {
            double value = column[row];
            sum += weights[row] * (training.Classes > 0 ? -Math.Log(value + leastProbability) : value * value);
        }

        return sum;
    }

    public SimplexWeights ToBlend(double[]? lastColumn) => new(
        [.. columns.Select(column => column.ToArray()), .. lastColumn is null ? [] : new[] { lastColumn }],
        [.. weights],
        isLogLoss: training.Classes > 0);

    // One wild estimate must not overflow the blend's sums.
    private double Judge(ReadOnlySpan<double> ballot, double target) =>
        training.Classes > 0 ? ballot[(int)target] : Math.Clamp((ballot[0] - target) * unit, -1e50, 1e50);
}
