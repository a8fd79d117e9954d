namespace FlagTrick;

/// <summary>
/// The weights on the simplex that minimise a convex loss of blended predictions. Each step moves weight between
/// the two levels whose slopes differ most, as far as pays, so an unhelpful level ends at exactly zero.
/// </summary>
/// <remarks>The loss for classes is eq. 20 of Szwagier and Pennec.</remarks>
/// <param name="columns">For each level and row: the true class's probability, or the estimate's error.</param>
/// <param name="rowWeights">Each row's weight.</param>
/// <param name="isLogLoss">Whether the loss is -ln(value), instead of its square.</param>
internal sealed class SimplexWeights(double[][] columns, double[] rowWeights, bool isLogLoss)
{
    /// <summary>The floor under a probability in the cross-entropy.</summary>
    public const double SmallestProbability = Rounding.Epsilon;

    private const int MaxSteps = 2000;

    /// <summary>The weights are optimal when the slopes of those in use differ by this share.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>A move is found to this share of its length; later steps correct the rest.</summary>
    private const double MoveAccuracy = 1e-2;

    /// <summary>A shorter move is lost in the rounding of the weights.</summary>
    private const double LeastMove = 1e-15;

    private readonly double[] blended = Recycler.Scratch<double>(rowWeights.Length);
    private readonly double[] slopes = Recycler.Scratch<double>(rowWeights.Length);

    /// <summary>All the weight on the one column of least loss.</summary>
    public double[] BestAlone()
    {
        double[] best = columns.MinBy(column => column.Zip(rowWeights, (value, weight) => weight * Loss(value)).Sum())!;
        return Array.ConvertAll(columns, column => column == best ? 1.0 : 0);
    }

    /// <summary>At the deadline it returns the weights that it has reached.</summary>
    public double[] Solve(Deadline deadline = default)
    {
        double[] weights = [.. columns.Select(_ => 1.0 / columns.Length)];
        double[] gradient = new double[columns.Length];
        for (int step = 0; step < MaxSteps && !deadline.HasPassed; step++)
        {
            Array.Clear(blended);
            for (int level = 0; level < columns.Length; level++)
            {
                Vectors.AddScaled(blended, weights[level], columns[level]);
            }

            for (int row = 0; row < blended.Length; row++)
            {
                slopes[row] = Slope(row, blended[row]);
            }

            int gaining = 0;
            int losing = -1;
            for (int level = 0; level < columns.Length; level++)
            {
                gradient[level] = Vectors.Dot(columns[level], slopes);
                gaining = gradient[level] < gradient[gaining] ? level : gaining;
                losing = weights[level] > 0 && (losing < 0 || gradient[level] > gradient[losing]) ? level : losing;
            }

            if (gradient[losing] - gradient[gaining] <= Tolerance * Math.Abs(gradient[losing]))
            {
                break;
            }

            double moved = BestMove(columns[gaining], columns[losing], weights[losing]);
            weights[gaining] += moved;
            weights[losing] -= moved;
        }

        return weights;
    }

    private double Loss(double value) => isLogLoss ? -Math.Log(value + SmallestProbability) : value * value;

    private double Slope(int row, double value) =>
        rowWeights[row] * (isLogLoss ? -1 / (Math.Max(value, 0) + SmallestProbability) : value);

    // The slope along a move only rises, so its zero is found by bisection.
    private double BestMove(double[] gaining, double[] losing, double most)
    {
        double low = 0;
        double high = most;
        for (double trial = most;
            high - low > (MoveAccuracy * low) + LeastMove;
            trial = low == 0 ? high / 8 : (low + high) / 2)
        {
            double slope = 0;
            for (int row = 0; row < blended.Length; row++)
            {
                double difference = gaining[row] - losing[row];
                slope += difference * Slope(row, blended[row] + (trial * difference));
            }

            (low, high) = slope <= 0 ? (trial, high) : (low, trial);
        }

        return low;
    }
}
