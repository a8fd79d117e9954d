namespace FlagTrick;

/// <summary>Serves a row that is held as memory, such as an embedding's vector, as its span would be served.</summary>
public static class MemoryRows
{
    /// <summary>The row's leading coordinates, in a new array.</summary>
    public static float[] Transform(this FlagModel model, ReadOnlyMemory<float> row, int? dimension = null) =>
        Require.NotNull(model).Transform(row.Span, dimension);

    /// <summary>Writes the row's leading coordinates.</summary>
    public static void Transform(this FlagModel model, ReadOnlyMemory<float> row, Span<float> coordinates) =>
        Require.NotNull(model).Transform(row.Span, coordinates);

    /// <summary>Writes them scaled to length 1.</summary>
    public static void TransformUnit(this FlagModel model, ReadOnlyMemory<float> row, Span<float> coordinates) =>
        Require.NotNull(model).TransformUnit(row.Span, coordinates);

    /// <summary>How unusual the row is.</summary>
    public static float Score(this FlagModel model, ReadOnlyMemory<float> row) =>
        Require.NotNull(model).Score(row.Span);

    /// <summary>The row's nearest cluster.</summary>
    public static int AssignCluster(this FlagModel model, ReadOnlyMemory<float> row) =>
        Require.NotNull(model).AssignCluster(row.Span);

    /// <summary>The row's estimate.</summary>
    public static float Predict(this FlagRegressor regressor, ReadOnlyMemory<float> row) =>
        Require.NotNull(regressor).Predict(row.Span);

    /// <summary>The row's likeliest label. It writes each class's probability, if there is room for them.</summary>
    public static TLabel Predict<TLabel>(
        this FlagClassifier<TLabel> classifier, ReadOnlyMemory<float> row, Span<float> probabilities = default)
        where TLabel : IComparable<TLabel>, IParsable<TLabel> =>
        Require.NotNull(classifier).Predict(row.Span, probabilities);
}
