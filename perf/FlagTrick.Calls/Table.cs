namespace FlagTrick.Calls;

/// <summary>Seeded rows in four classes: a falling spectrum of up to 24 directions, noise, and 5% outliers.</summary>
internal sealed class Table
{
    public const int Classes = 4;

    public Table(int count, int features)
    {
        var random = new Random(1);
        int rank = Math.Min(24, features / 2);
        double[] axes = Draw(rank * features);
        (Features, Values, Labels) = (features, Draw(count * features), new int[count]);
        for (int row = 0; row < count; row++)
        {
            double[] amounts = Draw(rank);
            amounts[Labels[row] = row % Classes] += 4;
            Span<double> cells = Values.AsSpan(row * features, features);
            for (int axis = 0; axis < rank; axis++)
            {
                double amount = amounts[axis] * (row % 20 == 19 ? 6 : 2) / (1 + (axis / 3.0));
                for (int feature = 0; feature < features; feature++)
                {
                    cells[feature] += amount * axes[(axis * features) + feature];
                }
            }
        }

        Singles = Array.ConvertAll(Values, value => (float)value);

        double[] Draw(int length) => Array.ConvertAll(new double[length], _ => (2 * random.NextDouble()) - 1);
    }

    public int Features { get; }

    public double[] Values { get; }

    public float[] Singles { get; }

    public int[] Labels { get; }

    public int Count => Labels.Length;

    public MatrixView Rows => new(Values, Count, Features);

    public MatrixView SingleRows => new(Singles, Count, Features);

    public Samples Labelled => new(Rows) { Labels = Labels };
}
