using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

// What a process engineer reads beside the score: p-values, and each level's T2 and Q.
public sealed partial class FlagModel
{
    /// <summary>
    /// For an <see cref="OutlierDetector"/>, the share of ordinary rows that score above <see cref="Threshold"/>;
    /// otherwise NaN.
    /// </summary>
    public double FalseAlarmRate => score.Curve?.PValue(Threshold) ?? double.NaN;

    private FalseAlarmCurve Curve =>
        score.Curve
        ?? throw Require.Unsupported($"A {Method} model has no false-alarm rates. Use {nameof(OutlierDetector):term}.");

    /// <summary>
    /// The share of ordinary rows that score at least this much, as in <c>PValue(Score(row))</c>. Detectors only.
    /// </summary>
    /// <remarks>Below about ten over the number of training rows, it is an extrapolation.</remarks>
    public double PValue(double score)
    {
        Require.NotNegative(Math.Min(score, double.MaxValue), nameof(score));
        return Curve.PValue(score);
    }

    /// <summary>The same detector, with the threshold for another false-alarm rate.</summary>
    /// <param name="rate">Above 0 and below 1.</param>
    public FlagModel WithFalseAlarmRate(double rate)
    {
        Require.Probability(rate);
        return WithThreshold(Curve.ScoreAt(rate));
    }

    /// <summary>Writes a row's T2 and Q statistics at each level. Linear models only.</summary>
    /// <param name="row">The row.</param>
    /// <param name="t2">
    /// Receives Hotelling's T2: the squared Mahalanobis length of the level's coordinates, against the training rows'
    /// mean of their products.
    /// </param>
    /// <param name="q">Receives the squared residual from the level, in the scaled features.</param>
    /// <exception cref="NotSupportedException">The model is not linear, or was saved by version 0.1.</exception>
    public void Statistics(ReadOnlySpan<double> row, Span<double> t2, Span<double> q)
    {
        using SteppedRow input = Admit(row);
        Require.Length(t2.Length, Signature.Dimensions.Length, nameof(t2), "one for each level");
        Require.Length(q.Length, t2.Length, nameof(q), "one for each level");
        LevelStatistics statistics = Contents.Statistics ?? throw Require.Unsupported(
            $"This {Method} model has no T2 or Q: {(Components.IsEmpty ? "it is not linear" : "its file lacks the variances, so fit it again")}."
        );
        statistics.Measure(Embedding, input.Cells, t2, q);
    }

    /// <summary>Writes each row's T2 and Q statistics at each level, row after row.</summary>
    public void Statistics(MatrixView rows, Span<double> t2, Span<double> q) =>
        MeasureEach(rows, t2, q, static (model, row, within, outside) => model.Statistics(row, within, outside));

    /// <inheritdoc cref="Statistics(MatrixView, Span{double}, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Statistics(MatrixView rows, Span<float> t2, Span<float> q) =>
        MeasureEach(rows, t2, q, static (model, row, within, outside) => model.Statistics(row, within, outside));

    private void MeasureEach<T>(
        MatrixView rows, Span<T> t2, Span<T> q, Action<FlagModel, ReadOnlySpan<T>, Span<T>, Span<T>> measure)
        where T : unmanaged, INumberBase<T>
    {
        int levels = Signature.Dimensions.Length;
        Require.Length(t2.Length, (long)rows.Rows * levels, nameof(t2), "one for each row and level");
        Require.Length(q.Length, t2.Length, nameof(q), "one for each row and level");
        using var scratch = new Scratch<T>(stackalloc T[Scratch<T>.StackLength], rows.Columns);
        Span<T> room = scratch.Take(rows.Columns);
        int row = 0;
        try
        {
            for (; row < rows.Rows; row++)
            {
                int first = row * levels;
                measure(this, Batch.Row(rows.Data, row, room), t2.Slice(first, levels), q.Slice(first, levels));
            }
        }
        catch (ArgumentException error)
        {
            throw Batch.InRow(row, error);
        }
    }
}
