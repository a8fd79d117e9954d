namespace FlagTrick;

/// <summary>What one pass of the training rows through a new model shows.</summary>
internal sealed record TrainingSummary(double[] ExplainedVariance, ScoreSample Scores)
{
    /// <summary>The most rows to measure when each must be compared with every stored one.</summary>
    private const int MaxNonlinearRows = 4096;

    public static TrainingSummary Of(Embedding embedding, Samples samples)
    {
        int dimension = embedding.Signature.Dimension;
        int step = embedding is LinearEmbedding ? 1 : (samples.Rows.Rows + MaxNonlinearRows - 1) / MaxNonlinearRows;
        double[] room = new double[samples.Features];
        double[] coordinates = new double[dimension];
        var energy = new LevelEnergy(dimension);
        var scores = new ScoreSample(samples.Peers, samples.Rows.Rows / step);
        foreach (RawBlock block in new BlockReader(samples))
        {
            for (int row = 0; row < block.Rows.Rows; row += step)
            {
                double weight = block.Weights.IsEmpty ? 1 : block.Weights[row];
                if (weight > 0)
                {
                    scores.Add(embedding.Measure(Batch.Row<double>(block.Rows, row, room), coordinates, out double length), weight);
                    energy.Add(coordinates, length, weight);
                }
            }
        }

        energy.Share(samples.Peers);
        return new(energy.Explained(embedding.Signature), scores);
    }
}
