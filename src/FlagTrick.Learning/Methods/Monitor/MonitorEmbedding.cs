namespace FlagTrick;

/// <summary>
/// What a monitor says of a row that has no past: its coordinates along the errors' flag, with a gap at its feature's
/// centre, and its score as the first row of a new stream.
/// </summary>
internal sealed class MonitorEmbedding(StoredFlag flag, MonitorModel monitor) : Embedding(flag)
{
    private readonly RowPreprocessor<double> preprocessor = new(flag.Preprocessing);
    private readonly VectorTable<double> basis = new(flag.Basis, flag.Preprocessing.Features);

    public override bool AcceptsMissing => true;

    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        MonitorState.RequireNoInfinity(row);
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], basis.Stride);
        Span<double> point = scratch.Take(basis.Stride);
        preprocessor.Apply(row, point);
        foreach (ref double cell in point)
        {
            cell = double.IsNaN(cell) ? 0 : Math.Clamp(cell, -MonitorSteps.Huge, MonitorSteps.Huge);
        }

        basis.Dots(point, coordinates);
    }

    public override FlagDistance CreateDistance() => new FirstRow(this, monitor);

    public override EmbeddedRow Describe(Node point, ServingGraph graph) =>
        throw graph.Refusal(MonitorModel.WhyNoGraph);

    private sealed class FirstRow(Embedding flag, MonitorModel monitor) : FlagDistance(flag)
    {
        public override FalseAlarmCurve Curve => monitor.Curve;

        public override double Measure(ReadOnlySpan<double> row, Span<double> coordinates, out double length)
        {
            Embedding.Transform(row, coordinates);
            length = Vectors.Norm(coordinates);
            return Score(row);
        }

        public override double Score(ReadOnlySpan<double> row) => Judge(row, shares: default);

        public override void Explain(ReadOnlySpan<double> row, Span<double> shares) => Judge(row, shares);

        private double Judge(ReadOnlySpan<double> row, Span<double> shares)
        {
            MonitorState.RequireNoInfinity(row);
            using var scratch = new Scratch<StreamLanes>(default, monitor.Lanes.Length);
            Span<StreamLanes> stream = scratch.Take(monitor.Lanes.Length);
            monitor.Reset(stream, out StreamSums sums);
            double score = monitor.Step(stream, ref sums, row);
            if (!shares.IsEmpty)
            {
                AlarmCause.Find(monitor, stream, sums, shares);
            }

            return score;
        }
    }
}
