namespace FlagTrick;

/// <summary>Chooses about a quota of the rows as they pass, without copying them.</summary>
internal struct RowThinning(Samples samples, int quota, long seed)
{
    private readonly long lastRow = samples.Count - 1;
    private SplitMix random = new(seed);
    private bool hasChosen;

    public readonly int Quota => quota;

    /// <summary>The weight of a row and of those that it stands for, or 0 if it is passed over.</summary>
    public double Weigh(in RawBlock block, int row)
    {
        // A source's length is unknown, so its sample thins as it goes.
        long standsFor = 1 + (Math.Max(lastRow, block.First + row) / quota);
        double weight = standsFor * (block.Weights.IsEmpty ? 1 : block.Weights[row]);
        bool isChosen = weight > 0 && (standsFor == 1 || !hasChosen || random.NextDouble() * standsFor < 1);
        hasChosen |= isChosen;
        return isChosen ? weight : 0;
    }
}
