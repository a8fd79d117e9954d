namespace FlagTrick;

/// <summary>
/// Kernel ridge on landmarks, in a learned metric. It reads the whole row, so it has one ballot, which counts with the
/// last level. For classes its outputs go through a softmax.
/// </summary>
internal sealed class KernelVoter(
    KernelMetric metric, double[] landmarks, double[] coefficients, double[] intercepts, double scale)
    : Voter("kernel", ballots: 1)
{
    public const string Part = "kernel-voter";

    private readonly MaternTable table = new(landmarks, metric.Dimension, coefficients);

    public static KernelVoter Read(ModelReader reader, VoterContext context)
    {
        var metric = KernelMetric.Read(reader, context.Model.Features);
        (int count, int outputs) = (reader.Rows("voter_landmarks"), context.Training.Outputs);
        double[] landmarks = reader.Array("voter_landmarks", count, metric.Dimension);
        double[] coefficients = reader.Array("voter_coefficients", outputs, count);
        double[] intercepts = reader.Array("voter_intercepts", outputs);
        double scale = reader.Positive("voterScale");
        double largest = Math.Max(Vectors.MaxAbs(landmarks), Vectors.MaxAbs(coefficients));
        ModelReader.Check(
            largest < 1e100 && (outputs == 1 || scale + Vectors.MaxAbs(intercepts) < 1e100),
            "the kernel voter is out of range");
        return new(metric, landmarks, coefficients, intercepts, scale);
    }

    public override void Predict(ReadOnlySpan<double> row, ReadOnlySpan<double> coordinates, Span<double> ballots)
    {
        int room = Math.Max(metric.Room, table.Room);
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], room + metric.Dimension);
        Span<double> values = scratch.Take(room), point = scratch.Take(metric.Dimension);
        metric.Place(row, values, point);
        table.Evaluate(point, values, ballots);
        for (int output = 0; output < ballots.Length; output++)
        {
            ballots[output] = intercepts[output] + (scale * ballots[output]);
        }

        if (ballots.Length > 1)
        {
            Softmax.Apply(ballots, ballots.Length);
        }
    }

    public override IEnumerable<Node> Describe(ServingGraph graph, Node row, Node coordinates)
    {
        Node distances = metric.Describe(row).SquaredDistances(landmarks).Root();
        Node outputs = (((distances + 1) * (distances * -1).Exp()).Dots(coefficients) * scale) + intercepts;
        return [intercepts.Length > 1 ? outputs.Softmax() : outputs];
    }

    public override void Write(ModelWriter writer, bool isOnlyVoter)
    {
        writer.Part(Part);
        metric.Write(writer);
        writer.Number("voterScale", scale);
        writer.Array("voter_landmarks", landmarks, metric.Dimension);
        writer.Array("voter_coefficients", coefficients, landmarks.Length / metric.Dimension);
        writer.Array("voter_intercepts", intercepts);
    }
}
