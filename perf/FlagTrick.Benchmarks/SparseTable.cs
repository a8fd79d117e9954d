using FlagTrick.Testing;

namespace FlagTrick.Benchmarks;

/// <summary>Seeded sparse rows of equally many entries.</summary>
internal sealed class SparseTable
{
    private SparseTable(
        int rows, int columns, int entriesInRow, Func<int, int> drawColumn, Func<int, int, double> value)
    {
        (Columns, Values, Indices) = (columns, new double[rows * entriesInRow], new int[rows * entriesInRow]);
        Starts = [.. Enumerable.Range(0, rows + 1).Select(row => row * entriesInRow)];
        for (int row = 0; row < rows; row++)
        {
            Span<int> own = Indices.AsSpan(Starts[row], entriesInRow);
            for (int count = 0; count < own.Length; count += own[..count].Contains(own[count]) ? 0 : 1)
            {
                own[count] = drawColumn(row);
            }

            own.Sort();
            for (int entry = 0; entry < own.Length; entry++)
            {
                Values[Starts[row] + entry] = value(row, own[entry]);
            }
        }
    }

    public int Columns { get; }

    public double[] Values { get; }

    public int[] Indices { get; }

    public int[] Starts { get; }

    public SparseView View => new(Values, Indices, Starts, Columns);

    /// <summary>Counts of words that follow Zipf's law, half of them in the order of one of 30 topics.</summary>
    public static SparseTable Text(int entriesInRow = 50)
    {
        var random = new Random(1);
        int[] topics = [.. Enumerable.Range(0, 100_000).Select(_ => (int)(30 * Math.Pow(random.NextDouble(), 2)))];
        return new(
            100_000,
            50_000,
            entriesInRow,
            row => ((int)Math.Pow(50_000, random.NextDouble()) - 1 + (random.Next(2) * 1601 * topics[row])) % 50_000,
            (_, _) => random.Next(1, 4));
    }

    /// <summary>Uniform values in uniform places. Its spectrum is flat, which is the hardest case.</summary>
    public static SparseTable Noise()
    {
        var random = new Random(1);
        return new(100_000, 50_000, 50, _ => random.Next(50_000), (_, _) => random.NextDouble());
    }

    /// <summary>2% of 20,000 users' ratings of 5,000 films, of rank 5, with noise 0.1.</summary>
    public static SparseTable Ratings(out Func<int, int, double> truth)
    {
        var random = new Random(1);
        (double[,] users, double[,] films) = (random.Gaussian(20_000, 5), random.Gaussian(5000, 5));
        truth = Rating;
        return new(
            20_000, 5000, 100, _ => random.Next(5000), (user, film) => Rating(user, film) + (0.1 * random.Normal()));

        double Rating(int user, int film)
        {
            double rating = 3;
            for (int factor = 0; factor < 5; factor++)
            {
                rating += users[user, factor] * films[film, factor];
            }

            return rating;
        }
    }
}
