namespace FlagTrick;

/// <summary>Finds the features whose rounding to floats would change a model's results.</summary>
internal static class FloatRounding
{
    /// <summary>The share of a feature's scale, or of the threshold, by which rounding may move a row.</summary>
    private const double Harmless = 0.003;

    private const int MostNamed = 5;

    public static IEnumerable<FlagMessage> Warnings(FlagModel model)
    {
        double[] center = model.Center.ToArray();
        model.Contents.Steps?.Undo(center);
        double[] errors = Array.ConvertAll(center, cell => HalfGap(Math.Min(Math.Abs(cell), float.MaxValue)));

        // The first small step absorbs the jump in a detector's score when a constant feature moves at all.
        double[] start = [.. center.Zip(errors, (cell, error) => cell + (error / 1024))];
        double usual = model.Score(start);
        bool movesScore = Moves(Enumerable.Range(0, center.Length));
        return Enumerable.Range(0, center.Length)
            .Where(feature => Math.Abs(center[feature]) > float.MaxValue
                || (model.Scale[feature] != 1 && HalfGap(model.Center[feature]) > Harmless * model.Scale[feature])
                || (movesScore && Moves([feature])))
            .Take(MostNamed)
            .Select(feature => Describe(model, feature, center[feature]));

        bool Moves(IEnumerable<int> features)
        {
            double[] row = [.. start];
            foreach (int feature in features)
            {
                row[feature] += errors[feature];
            }

            return Math.Abs(model.Score(row) - usual) > Harmless * Math.Abs(model.Threshold);
        }
    }

    /// <summary>Half the distance from a value to the next float toward 0.</summary>
    public static double HalfGap(double value) =>
        value == 0 ? 0 : ((double)Math.Abs((float)value) - float.BitDecrement(Math.Abs((float)value))) / 2;

    private static FlagMessage Describe(FlagModel model, int feature, double center)
    {
        string name = model.FeatureNames.Count > 0 ? $"'{model.FeatureNames[feature]}'" : $"feature {feature}";
        return FlagMessage.Create(
            "doubleRows",
            $"Floats are too coarse for {name}, which varies little about {center:G6}, so results will differ. Set {"doubleRows":term}."
        );
    }
}
