using System.Runtime.CompilerServices;

namespace FlagTrick;

// Rows of floats, for the calls that compute in doubles. Where both forms would fit a call, it takes the doubles.
public sealed partial class FlagModel
{
    /// <inheritdoc cref="Explain(ReadOnlySpan{double}, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Explain(ReadOnlySpan<float> row, Span<float> shares) =>
        Widened.Run(this, row, shares, static (model, wide, results) => model.Explain(wide, results));

    /// <inheritdoc cref="Impute(ReadOnlySpan{double}, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Impute(ReadOnlySpan<float> row, Span<float> filled) =>
        Widened.Run(this, row, filled, static (model, wide, results) => model.Impute(wide, results));

    /// <inheritdoc cref="Repair(ReadOnlySpan{double}, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public int Repair(ReadOnlySpan<float> row, Span<float> repaired) =>
        Widened.Run(this, row, repaired, static (model, wide, results) => model.Repair(wide, results));

    /// <inheritdoc cref="PredictTarget(ReadOnlySpan{double}, Span{double}, int?)"/>
    [OverloadResolutionPriority(-1)]
    public void PredictTarget(ReadOnlySpan<float> row, Span<float> target, int? dimension = null) => Widened.Run(
        (Model: this, dimension), row, target, static (call, wide, results) =>
            call.Model.PredictTarget(wide, results, call.dimension));

    /// <inheritdoc cref="AssignCluster(ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public int AssignCluster(ReadOnlySpan<float> row) =>
        Widened.Run(this, row, default, static (model, wide, _) => model.AssignCluster(wide));

    /// <inheritdoc cref="Statistics(ReadOnlySpan{double}, Span{double}, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Statistics(ReadOnlySpan<float> row, Span<float> t2, Span<float> q)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], t2.Length + q.Length);
        Span<double> within = scratch.Take(t2.Length), outside = scratch.Take(q.Length);
        using var room = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
        Span<double> wide = room.Take(row.Length);
        Vectors.Convert(row, wide);
        Statistics(wide, within, outside);
        Vectors.Convert<double, float>(within, t2);
        Vectors.Convert<double, float>(outside, q);
    }
}
