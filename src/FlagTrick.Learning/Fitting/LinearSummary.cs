using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Takes plain training rows through a new linear model as matrix products, on the fit's threads and in its precision.
/// </summary>
internal static class LinearSummary
{
    /// <summary>Sampled rows are copied about this many cells at a time, so that they stay in the cache.</summary>
    private const int SlabCells = 1 << 16;

    /// <summary>Whether <see cref="Measure"/> can take this model's rows.</summary>
    public static bool Applies(Embedding flag, FeatureProfile profile) =>
        flag is { IsLinear: true, AcceptsMissing: false }
        && RowScaling.IsSafe(profile.Squares(flag.Preprocessing.Center, flag.Preprocessing.Scale))
        && (!flag.Preprocessing.Whitens || flag.Preprocessing.Whitening.Gains.Length > flag.Signature.Features);

    /// <param name="distance">The model's score.</param>
    /// <param name="samples">The rows.</param>
    /// <param name="profile">Their profile.</param>
    /// <param name="variances">The mean squares of uncorrelated coordinates, if the solve found them.</param>
    /// <param name="quota">The most rows to take.</param>
    /// <param name="options">The fit's options.</param>
    /// <param name="arena">Scratch, which the moments borrow.</param>
    public static (CoordinateMoments Moments, ScoreSample Scores) Measure(
        FlagDistance distance,
        Samples samples,
        FeatureProfile profile,
        ReadOnlySpan<double> variances,
        int quota,
        FitOptions options,
        Arena arena)
    {
        Embedding flag = distance.Embedding;
        (Preprocessing preprocessing, Signature signature) = (flag.Preprocessing, flag.Signature);
        var moments = new CoordinateMoments(signature.Dimension, arena);
        using Arena.Scope scope = arena.Open();
        int total = profile.Count;
        quota = variances.IsEmpty ? quota : SampleSizes.ThresholdAlone(total, quota);
        Span<int> chosen = arena.TakeIntegers(total <= quota ? 0 : quota).Span;
        Sampler.Pick(total, chosen, options.Solve.Seed);
        int count = chosen.IsEmpty ? total : chosen.Length;

        double squares = profile.Squares(preprocessing.Center, preprocessing.Scale);
        var data = new RowData(samples with { Center = preprocessing.Center, Scale = preprocessing.Scale }, arena);
        data.SurveyForSolve(RowStorage.Streamed, options.Solve, squares);
        var vectors = TwinMatrix.Of(Directions(flag, arena), data.IsSingle, arena);
        Matrix shares = arena.Copy(signature.CapturedShares, 1, signature.Dimension), measures = arena.Take(2, count);
        var kernel = new RowMeasures(vectors, shares, measures, sumsMoments: variances.IsEmpty);
        Matrix sums = arena.TakeZeroed(1, kernel.SumLength), part = arena.TakeLike(sums);
        int height = chosen.IsEmpty ? count : Math.Max(SlabCells / samples.Features, 4 * kernel.MinimumRows);
        Matrix slab = arena.Take(chosen.IsEmpty ? 0 : height, samples.Features);
        for (int first = 0; first < count; first += height)
        {
            int rows = Math.Min(height, count - first);
            kernel = new RowMeasures(vectors, shares, measures.Slice(0, 2, first, rows), variances.IsEmpty);
            data.Part(chosen.IsEmpty ? samples.Rows.Data : samples.Rows.Data.Gather(chosen.Slice(first, rows), slab))
                .Sum(kernel, part, inSingles: data.IsSingle);
            Vectors.AddScaled(sums, 1, part);
        }

        double least = data.IsSingle ? LinearResidual<float>.WideCancellation : Rounding.Cancellation;
        ScoreSample scores = Scores(distance, samples.Rows.Data, chosen, measures, least);
        scores.SampledRows = chosen.IsEmpty ? null : count;
        moments.AddLengths(measures[0]);
        if (variances.IsEmpty)
        {
            moments.SetSums(kernel.Products(sums), kernel.Fourths(sums));
        }
        else
        {
            moments.SetUncorrelated(variances, squares / total);
        }

        return (moments, scores);
    }

    // What a centred and scaled row is multiplied by. Whitened rows also need each axis, for their length.
    private static Matrix Directions(Embedding flag, Arena arena)
    {
        (int dimension, int features) = (flag.Signature.Dimension, flag.Signature.Features);
        if (!flag.Preprocessing.Whitens)
        {
            return arena.Copy(flag.Basis, dimension, features);
        }

        Matrix vectors = arena.Take(dimension + features, features), axes = vectors.Slice(dimension, features);
        for (int vector = 0; vector < dimension; vector++)
        {
            TensorPrimitives.Multiply<double>(
                flag.Components.AsSpan(vector * features, features), flag.Preprocessing.Scale, vectors[vector]);
        }

        flag.Preprocessing.Whitening.Axes.CopyTo(axes.Span);
        Vectors.ScaleRows(axes, flag.Preprocessing.Whitening.Gains);
        return vectors;
    }

    // Near the flag the subtraction cancels, so such a row is scored again by the model itself.
    [MethodImpl(Hot.Kernel)]
    private static ScoreSample Scores(
        FlagDistance distance, StridedRows rows, ReadOnlySpan<int> chosen, Matrix measures, double least)
    {
        double[] room = new double[rows.Columns];
        Span<double> lengths = measures[0], scores = measures[1];
        for (int index = 0; index < scores.Length; index++)
        {
            double squared = lengths[index] - scores[index];
            scores[index] = squared > least * lengths[index]
                ? Math.Sqrt(squared)
                : distance.Score(Batch.Row<double>(rows, chosen.IsEmpty ? index : chosen[index], room));
        }

        return ScoreSample.Of(scores);
    }
}
