using FlagTrick.Kernels;

namespace FlagTrick.Onnx;

/// <summary>A predictor's voters and their blend, as a graph on top of its flag's.</summary>
internal sealed class VotingGraph(FlagGraph flag, Ensemble ensemble)
{
    /// <summary>The rounding of a squared distance that is found from products, among coordinates of order 1.</summary>
    private const double DistanceRounding = 4e-15;

    private readonly int[] levels = ensemble.Model.Signature.Dimensions.ToArray();
    private readonly TrainingSet training = ensemble.Training;

    private OnnxGraph Graph => flag.Graph;

    /// <summary>Each class's probability, or the one estimate.</summary>
    public Value Blend()
    {
        double floor = training.Classes > 0 ? 1.0 / (training.Count + 1) : 0;
        double[] weights = Array.ConvertAll(ensemble.BallotWeights, weight => (1 - floor) * weight);
        Value sum =
            (flag.Coordinates.Sum() * 0) + Array.ConvertAll(training.Prior(), share => (weights[0] + floor) * share);
        int first = 1;
        foreach (Voter voter in ensemble.Voters)
        {
            double[] own = weights[first..(first += voter.Ballots)];

            // Its training rows would be stored for nothing, and ONNX Runtime warns of unused constants.
            if (voter is NeighborVoter && own.Max() == 0)
            {
                continue;
            }

            sum += voter switch
            {
                NeighborVoter neighbors => Vote(neighbors, own),
                StudentVoter student => Vote(student, own),
                LinearVoter line => Vote(line, own),
                KernelVoter kernel => Vote(kernel) * own[0],
                _ => throw flag.Refusal("it votes with your own learner"),
            };
        }

        return sum;
    }

    // Rows that tie for the last place share it.
    private Value Vote(NeighborVoter voter, double[] weights)
    {
        double unit = Rounding.UnitScale(Vectors.MaxAbs(training.Coordinates));
        int count = Math.Min(voter.Neighbors, training.Count);
        Value query = flag.Coordinates * unit, rowWeights = Graph.Constant(training.Weights), zero = query.Sum() * 0;
        Value targets = Graph.Table(training.Count, training.Outputs, (row, output) =>
            training.Classes == 0 ? training.Targets[row] : training.Targets[row] == output ? 1 : 0);
        return Enumerable.Range(0, levels.Length).Where(level => weights[level] > 0).Aggregate(zero, (sum, level) =>
        {
            double[] points =
                [.. training.Coordinates.Chunk(levels[^1]).SelectMany(row => row[..levels[level]])
                    .Select(value => value * unit)];
            Value distances = query.Columns(Enumerable.Range(0, levels[level])).SquaredDistances(points, levels[level]);
            Value last =
                Graph.Apply("TopK", [distances, Graph.Integers(count)], OnnxGraph.Integer("largest", 0), results: 2)
                .Columns([count - 1]);
            Value slack = (last.Apply("Abs") * (2 * NeighborVoter.Tie)) + DistanceRounding;
            Value nearer = distances.Is("Less", last - slack);
            Value tied = distances.Is("LessOrEqual", last + slack) - nearer;
            Value amounts = (nearer + (tied * ((zero + count - nearer.Sum()) / tied.Sum()))) * rowWeights;
            return sum + (amounts.Apply("MatMul", targets) / amounts.Sum() * weights[level]);
        });
    }

    private Value Vote(StudentVoter voter, double[] weights)
    {
        (ClassTable table, double[] offsets, double[] powers, double[] mean, double unit) = voter.Tables;
        (int order, int classes) = (mean.Length, training.Classes);
        Value whitened = ((flag.Coordinates * unit) - mean)
            .Times(order, classes * order, (earlier, column) => table.Term(column / order, column % order, earlier + 1))
            + Graph.Table(1, classes * order, (_, column) => table.Term(column / order, column % order, 0));
        Value distances = whitened.Reshape(-1, classes, order).Squared().LevelSums(levels);
        Value odds = ((distances + StudentVoter.Degrees).Apply("Log") * powers)
            + Graph.Table(classes, levels.Length, (label, level) => offsets[(level * table.Stride) + label]);
        return odds.Softmax().Combine(weights, 1).Reshape(-1, classes);
    }

    private Value Vote(LinearVoter voter, double[] weights)
    {
        (double[][] slopes, double[] mean, double unit, double intercept, double targetUnit) = voter.Tables;
        return ((flag.Coordinates * unit) - mean).Times(mean.Length, 1, (axis, _) =>
                slopes.Zip(weights).Sum(level => level.First.ElementAtOrDefault(axis) * level.Second) / targetUnit)
            + (intercept * weights.Sum());
    }

    private Value Vote(KernelVoter voter)
    {
        (KernelMetric metric, double[] landmarks, double[] coefficients, double[] intercepts, double scale) =
            voter.Tables;
        (double[] center, double[] factors, double[] map) = metric.Tables;
        Value spread = (flag.Rows - center) * factors, squashed = spread / (spread.Squared() + 1).Root().Root();
        Value distances = squashed.Dots(map, center.Length).SquaredDistances(landmarks, metric.Dimension).Root();
        Value outputs = ((distances + 1) * distances.Apply("Neg").Apply("Exp"))
            .Dots(Array.ConvertAll(coefficients, value => scale * value), landmarks.Length / metric.Dimension)
            + intercepts;
        return training.Classes > 0 ? outputs.Softmax() : outputs;
    }
}
