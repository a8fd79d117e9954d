namespace FlagTrick;

/// <summary>
/// Trains a predictor on one level. It is called six times a level: for five held-out folds, and on all rows.
/// </summary>
public interface ILevelLearner
{
    /// <summary>Trains on some rows. The arguments are valid only during the call.</summary>
    /// <param name="coordinates">Each row's coordinates at this level.</param>
    /// <param name="targets">
    /// For a classifier, a column for each class with 1 in the row's own; for a regressor, one column.
    /// </param>
    /// <param name="weights">Each row's positive sample weight.</param>
    ILevelPredictor Fit(MatrixView coordinates, MatrixView targets, ReadOnlySpan<double> weights);
}

/// <summary>One level's trained predictor. It must be safe across threads if the model is to be.</summary>
public interface ILevelPredictor
{
    /// <summary>
    /// Writes a value for each column of the targets: class probabilities, or the regression's estimate.
    /// </summary>
    void Predict(ReadOnlySpan<double> coordinates, Span<double> outputs);
}
