using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// A Student's t for each class at each level. It learns from the stored coordinates, so its file needs nothing more.
/// </summary>
internal sealed class StudentVoter : Voter
{
    public const string Part = "gaussian-voter";

    /// <summary>Tails heavier than a Gaussian's keep one odd coordinate from making a class certain.</summary>
    private const double Degrees = 10;

    /// <summary>The share of the overall variance that every class gets, so that none is singular.</summary>
    private const double VarianceFloor = 1e-6;

    private readonly ClassTable table;
    private readonly double[] offsets, powers, mean;
    private readonly double unit;
    private readonly int classes;

    private StudentVoter(VoterContext context)
        : base("gaussian", context.Model.Signature.Dimensions.Length)
    {
        using var arena = new Arena();
        TrainingSet training = context.Training;
        int[] levels = context.Model.Signature.Dimensions.ToArray();
        classes = training.Classes;
        table = new(classes, levels);
        offsets = new double[levels.Length * table.Stride];
        powers = Array.ConvertAll(levels, level => -(Degrees + level) / 2);
        Matrix points = training.Centered(arena, out mean, out unit);
        double[] shares = training.Prior();
        int[][] members = Sampler.Groups(Sampler.All(training.Count), row => (int)training.Targets[row], classes);
        Matrix means = arena.TakeZeroed(classes, points.Columns), pooled = arena.TakeZeroed(mean.Length, mean.Length);
        Matrix[] covariances = new Matrix[classes];
        for (int label = 0; label < classes; label++)
        {
            covariances[label] = training.Covariance(points, members[label], means[label], arena);
            Vectors.AddScaled(pooled, shares[label], covariances[label]);
        }

        double floor = VarianceFloor * Math.Max(Vectors.Dot(points, points) / points.Span.Length, VarianceFloor);
        Matrix inverse = arena.TakeLike(pooled), whitening = arena.TakeLike(pooled);
        for (int label = 0; label < classes; label++)
        {
            // Shrinks toward the pooled covariance: a class of n rows in d dimensions keeps n / (n + d + 2) of its own.
            Matrix factor = covariances[label];
            double own = members[label].Length / (members[label].Length + mean.Length + 2.0);
            Vectors.Scale(factor, own);
            Vectors.AddScaled(factor, 1 - own, pooled);
            Cholesky.FactorWithRidge(factor, floor);
            inverse.SetIdentity();
            Cholesky.SolveLower(factor, inverse);
            inverse.TransposeTo(whitening);
            table.Set(label, whitening, means[label]);
            for (int level = 0; level < levels.Length; level++)
            {
                offsets[(level * table.Stride) + label] = Math.Log(shares[label])
                    - Enumerable.Range(0, levels[level]).Sum(axis => Math.Log(factor[axis, axis]));
            }
        }
    }

    /// <summary>
    /// The voter that <see cref="Voters.Gaussian"/> stands for: this one for classes, or else a line.
    /// </summary>
    public static Voter Create(VoterContext context) =>
        context.Training.Classes > 0 ? new StudentVoter(context) : new LinearVoter(context);

    [MethodImpl(Hot.Kernel)]
    public override void Predict(ReadOnlySpan<double> row, ReadOnlySpan<double> coordinates, Span<double> ballots)
    {
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], coordinates.Length + offsets.Length);
        Span<double> point = scratch.Take(coordinates.Length), scores = scratch.Take(offsets.Length);
        for (int axis = 0; axis < point.Length; axis++)
        {
            point[axis] = Math.Clamp((coordinates[axis] * unit) - mean[axis], -1e100, 1e100);
        }

        table.Measure(point, scores);
        TensorPrimitives.Add(scores, Degrees, scores);
        TensorPrimitives.Log<double>(scores, scores);
        for (int level = 0, first = 0; level < Ballots; level++, first += table.Stride)
        {
            for (int label = 0; label < classes; label++)
            {
                ballots[(level * classes) + label] = offsets[first + label] + (powers[level] * scores[first + label]);
            }
        }

        Softmax.Apply(ballots, classes);
    }

    public override IEnumerable<Node> Describe(ServingGraph graph, Node row, Node coordinates)
    {
        (Signature signature, int order) = (graph.Signature, mean.Length);
        Node whitened = ((coordinates * unit) - mean)
            .Times(classes * order, (earlier, column) => table.Term(column / order, column % order, earlier + 1))
            + Enumerable.Range(0, classes * order).Select(at => table.Term(at / order, at % order, 0)).ToArray();
        Node distances = whitened.Reshape(classes, order).Squared().LevelSums(signature);
        Node odds = ((distances + Degrees).Log() * powers).Reshape(classes * Ballots);
        return Enumerable.Range(0, Ballots).Select(level =>
            (odds.Gather(Enumerable.Range(0, classes).Select(label => (label * Ballots) + level))
                + Node.Constant(offsets.AsSpan(level * table.Stride, classes))).Softmax());
    }

    public override void Write(ModelWriter writer, bool isOnlyVoter) => writer.Part(Part);
}
