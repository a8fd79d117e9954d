namespace FlagTrick;

/// <summary>A trained predictor for each level. Outputs are laid out level after level.</summary>
internal abstract class LevelPredictors
{
    public abstract void Predict(ReadOnlySpan<double> coordinates, Span<double> outputs);

    /// <summary>Predicts a training row as if it had not been one.</summary>
    public abstract void PredictHeldOut(int row, Span<double> outputs);
}
