namespace FlagTrick.Testing;

// Textbook linear algebra that shares no code with the product.
internal static class Dense
{
    public static double[,] Create(int rows, int columns, Func<int, int, double> entry)
    {
        var result = new double[rows, columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                result[row, column] = entry(row, column);
            }
        }

        return result;
    }

    public static int Height(this double[,] matrix) => matrix.GetLength(0);

    public static int Width(this double[,] matrix) => matrix.GetLength(1);

    public static double Sum(int count, Func<int, double> term)
    {
        double sum = 0;
        for (int index = 0; index < count; index++)
        {
            sum += term(index);
        }

        return sum;
    }

    public static double[,] Times(this double[,] left, double[,] right) =>
        Create(left.Height(), right.Width(), (i, j) => Sum(left.Width(), k => left[i, k] * right[k, j]));

    public static double[,] Transposed(this double[,] matrix) =>
        Create(matrix.Width(), matrix.Height(), (i, j) => matrix[j, i]);

    public static double[,] Map(this double[,] matrix, Func<double, double> map) =>
        Create(matrix.Height(), matrix.Width(), (i, j) => map(matrix[i, j]));

    public static double[,] Plus(this double[,] left, double[,] right, double factor = 1) =>
        Create(left.Height(), left.Width(), (i, j) => left[i, j] + (factor * right[i, j]));

    public static double[,] Pick(this double[,] matrix, IEnumerable<int> rows)
    {
        int[] chosen = [.. rows];
        return Create(chosen.Length, matrix.Width(), (i, j) => matrix[chosen[i], j]);
    }

    public static double[] Flat(this double[,] matrix) => [.. matrix.Cast<double>()];

    public static double[] Row(this double[,] matrix, int row) =>
        [.. Enumerable.Range(0, matrix.Width()).Select(j => matrix[row, j])];

    public static double[,] Shaped(this double[] values, int columns) =>
        Create(values.Length / columns, columns, (i, j) => values[(i * columns) + j]);

    public static double[,] Diagonal(params double[] values) =>
        Create(values.Length, values.Length, (i, j) => i == j ? values[i] : 0);

    public static double[,] Identity(int order) => Create(order, order, (i, j) => i == j ? 1 : 0);

    public static double Dot(double[] left, double[] right) => Sum(left.Length, i => left[i] * right[i]);

    public static double Norm(double[] values) => Math.Sqrt(Dot(values, values));

    public static double[,] Centered(this double[,] rows)
    {
        double[] mean =
        [
            .. Enumerable.Range(0, rows.Width()).Select(j => Sum(rows.Height(), i => rows[i, j]) / rows.Height()),
        ];
        return Create(rows.Height(), rows.Width(), (i, j) => rows[i, j] - mean[j]);
    }

    public static double[,] Orthonormalized(this double[,] vectors)
    {
        var done = new List<double[]>();
        for (int row = 0; row < vectors.Height(); row++)
        {
            double[] vector = vectors.Row(row);
            foreach (double[] earlier in done.Concat(done))
            {
                double overlap = Dot(vector, earlier);
                vector = [.. vector.Select((value, j) => value - (overlap * earlier[j]))];
            }

            double length = Norm(vector);
            done.Add([.. vector.Select(value => value / length)]);
        }

        return Create(done.Count, vectors.Width(), (i, j) => done[i][j]);
    }

    // The definition of the flag trick: the weighted mean of the levels' projectors.
    public static double[,] Projector(Signature signature, double[] basis)
    {
        int p = signature.Features;
        int[] dimensions = signature.Dimensions.ToArray();
        double[] weights = signature.LevelWeights.ToArray();
        return Create(p, p, (i, j) =>
            Sum(dimensions.Length, k => weights[k] * Sum(dimensions[k], v => basis[(v * p) + i] * basis[(v * p) + j])));
    }

    // Gaussian elimination, for a positive definite matrix.
    public static double[] Solve(double[,] matrix, double[] right)
    {
        int order = right.Length;
        double[,] table = Create(order, order + 1, (i, j) => j < order ? matrix[i, j] : right[i]);
        for (int pivot = 0; pivot < order; pivot++)
        {
            double[,] old = table;
            table = Create(order, order + 1, (i, j) =>
                i == pivot ? old[i, j] / old[i, i] : old[i, j] - (old[i, pivot] * old[pivot, j] / old[pivot, pivot]));
        }

        return [.. Enumerable.Range(0, order).Select(i => table[i, order])];
    }
}
