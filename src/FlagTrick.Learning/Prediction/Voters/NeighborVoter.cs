namespace FlagTrick;

/// <summary>Nearest neighbours at every level, from one search.</summary>
internal sealed class NeighborVoter : Voter
{
    public const string Part = "neighbor-voter";

    /// <summary>Squared distances this close, relatively, differ only by the rounding of the embedding.</summary>
    private const double Tie = 1e-9;

    /// <summary>The same for squared distances near 0, among coordinates of order 1.</summary>
    private const double TieAtZero = 1e-26;

    /// <summary>A graph finds squared distances from products, which leaves this much rounding near 0.</summary>
    private const double ProductRounding = 4e-15;

    private readonly TrainingSet training;
    private readonly LevelSearch search;
    private readonly Signature signature;
    private readonly int neighbors;
    private readonly double unit;

    public NeighborVoter(VoterContext context, int neighbors)
        : base("neighbors", context.Model.Signature.Dimensions.Length)
    {
        signature = context.Model.Signature;
        training = context.Training;
        unit = Rounding.UnitScale(Vectors.MaxAbs(training.Coordinates));
        search = new LevelSearch(training.Coordinates, signature.Dimensions, unit);
        this.neighbors = neighbors;
    }

    public override Action<int, Span<double>> LeaveOneOut => (row, ballots) => Predict(training.Row(row), row, ballots);

    public static NeighborVoter Read(ModelReader reader, VoterContext context) =>
        new(context, reader.Integer("neighbors", 1, int.MaxValue));

    public override void Predict(ReadOnlySpan<double> row, ReadOnlySpan<double> coordinates, Span<double> ballots) =>
        Predict(coordinates, excluded: -1, ballots);

    // Rows that tie for the last place share it.
    public override IEnumerable<Node> Describe(ServingGraph graph, Node row, Node coordinates)
    {
        int count = Math.Min(neighbors, training.Count);
        Node query = coordinates * unit, weights = training.Weights;
        double[] targets = training.Indicators();
        return signature.Dimensions.ToArray().Select(level =>
        {
            double[] points =
                [.. training.Coordinates.Chunk(query.Length).SelectMany(point => point[..level])
                    .Select(at => at * unit)];
            Node distances = query.Prefix(level).SquaredDistances(points), last = distances.Rank(count - 1);
            Node slack = (last.Abs() * (2 * Tie)) + ProductRounding;
            Node nearer = distances.IsBelow(last - slack), tied = distances.IsAtMost(last + slack) - nearer;
            Node amounts = (nearer + (tied * ((count - nearer.Sum()) / tied.Sum()))) * weights;
            return amounts.Combine(targets) / amounts.Sum();
        });
    }

    public override void Write(ModelWriter writer, bool isOnlyVoter)
    {
        writer.Number("neighbors", neighbors);
        if (!isOnlyVoter)
        {
            writer.Part(Part);
        }
    }

    private void Predict(ReadOnlySpan<double> coordinates, int excluded, Span<double> outputs)
    {
        // One candidate more than the voters shows whether the last place is tied.
        int voters = Math.Min(neighbors, training.Count - (excluded < 0 ? 0 : 1));
        int length = checked(Ballots * (voters + 1));
        using var reals = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], length + coordinates.Length);
        using var integers = new Scratch<int>(stackalloc int[Scratch<int>.StackLength], length);
        Span<double> query = reals.Take(coordinates.Length);
        Span<double> distances = reals.Take(length);
        Span<int> rows = integers.Take(length);
        for (int axis = 0; axis < query.Length; axis++)
        {
            query[axis] = Math.Clamp(coordinates[axis] * unit, -1e100, 1e100);
        }

        search.Find(query, excluded, distances, rows);
        outputs.Clear();
        for (int level = 0; level < Ballots; level++)
        {
            Span<double> votes = outputs.Slice(level * training.Outputs, training.Outputs);
            int first = level * (voters + 1);
            double last = distances[first + voters - 1];
            double total =
                distances[first + voters] <= Slack(last) + last
                    ? VoteWithTies(query, level, excluded, last, voters, votes)
                    : Vote(rows.Slice(first, voters), votes);
            foreach (ref double vote in votes)
            {
                vote /= total;
            }
        }
    }

    private static double Slack(double distance) => (Tie * distance) + TieAtZero;

    private double Vote(ReadOnlySpan<int> rows, Span<double> votes)
    {
        double total = 0;
        foreach (int row in rows)
        {
            training.Vote(row, training.Weights[row], votes);
            total += training.Weights[row];
        }

        return total;
    }

    private double VoteWithTies(
        ReadOnlySpan<double> query, int level, int excluded, double last, int voters, Span<double> votes)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], training.Count);
        Span<double> beyond = scratch.Take(training.Count);
        double slack = 2 * Slack(last);
        int nearer = 0;
        int tied = 0;
        for (int row = 0; row < beyond.Length; row++)
        {
            beyond[row] = row == excluded ? double.PositiveInfinity : search.SquaredDistance(query, level, row) - last;
            nearer += beyond[row] < -slack ? 1 : 0;
            tied += Math.Abs(beyond[row]) <= slack ? 1 : 0;
        }

        double total = 0;
        for (int row = 0; row < beyond.Length; row++)
        {
            if (beyond[row] <= slack)
            {
                double amount = training.Weights[row] * (beyond[row] < -slack ? 1 : (double)(voters - nearer) / tied);
                training.Vote(row, amount, votes);
                total += amount;
            }
        }

        return total;
    }
}
