namespace FlagTrick.Cli.Reading.Features;

/// <summary>Turns a row as it was read, with its categories as indices, into its features.</summary>
internal sealed class FeatureMap
{
    private readonly (int Slot, int Category, double[]? Truths)[] sources;

    public FeatureMap(Feature[] features)
    {
        Features = features;
        sources = Array.ConvertAll(
            features, feature => (feature.Field.Slot + feature.Offset, feature.Category ?? -1, Truths(feature)));
        KeepsOrder = sources.Index().All(source => source.Item == (source.Index, -1, null));
    }

    public Feature[] Features { get; }

    public string[] Names => Array.ConvertAll(Features, feature => feature.Name);

    /// <summary>Whether the features are the row's first numbers, as they stand.</summary>
    public bool KeepsOrder { get; }

    public void Apply(ReadOnlySpan<double> row, Span<double> features)
    {
        if (KeepsOrder)
        {
            row[..features.Length].CopyTo(features);
            return;
        }

        for (int index = 0; index < features.Length; index++)
        {
            (int slot, int category, double[]? truths) = sources[index];
            double value = row[slot];
            features[index] = double.IsNaN(value) ? value
                : truths is not null ? truths[(int)value]
                : category < 0 ? value
                : value == category ? 1 : 0;
        }
    }

    // A column of yes and no is one feature, not two.
    private static double[]? Truths(Feature feature) => feature is { Category: null, Field.Categories: { } categories }
        ? [.. categories.OrderBy(category => category.Value).Select(category => CellWords.Truth(category.Key)!.Value)]
        : null;
}
