using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Hotelling's T2 and the Q statistic of a row, at each level of a linear model.</summary>
/// <remarks>
/// T2 is the squared Mahalanobis length of a level's coordinates, and Q the squared residual from the level (Jackson
/// and Mudholkar, 1979). The levels' covariances are leading minors of the last, so one Cholesky factor serves all.
/// </remarks>
internal sealed class LevelStatistics
{
    private const string MomentsName = "coordinate_moments";
    private const string UnitName = "momentUnit";

    /// <summary>A variance below this share of the largest is rounding, and its direction adds nothing to T2.</summary>
    private const double Resolution = 1e-13;

    private readonly LinearEmbedding embedding;
    private readonly double[] moments;
    private readonly double unit;

    /// <summary>The lower factor by rows, with the reciprocals of its diagonal.</summary>
    private readonly double[] factor;

    /// <param name="embedding">The model.</param>
    /// <param name="moments">The training rows' mean of z z', in squares of the unit.</param>
    /// <param name="unit">A length that keeps those from overflowing.</param>
    public LevelStatistics(LinearEmbedding embedding, double[] moments, double unit)
    {
        (this.embedding, this.moments, this.unit) = (embedding, moments, unit > 0 ? unit : 1);
        int order = embedding.Signature.Dimension;
        double floor = Resolution * Vectors.MaxAbs(moments);
        factor = new double[moments.Length];
        for (int row = 0; row < order; row++)
        {
            Span<double> own = factor.AsSpan(row * order, order);
            moments.AsSpan(row * order, row).CopyTo(own);
            bool isCorrelated = own[..row].ContainsAnyExcept(0.0);
            double pivot = moments[(row * order) + row] - (isCorrelated ? Substitute(own[..row]) : 0);
            own[row] = pivot > floor ? 1 / Math.Sqrt(pivot) : 0;
        }
    }

    /// <summary>The same statistics, for the same flag with another filler.</summary>
    /// <summary>Each coordinate's root mean square over the training rows.</summary>
    public double[] Deviations()
    {
        int order = embedding.Signature.Dimension;
        return [.. Enumerable.Range(0, order).Select(axis => unit * Math.Sqrt(Math.Abs(moments[axis * (order + 1)])))];
    }

    public LevelStatistics For(LinearEmbedding other) => new(other, moments, unit);

    public static LevelStatistics? Read(ModelReader reader, Embedding embedding)
    {
        int order = embedding.Signature.Dimension;
        return embedding is LinearEmbedding linear && reader.Has(MomentsName)
            ? new(linear, reader.Array(MomentsName, order, order), reader.Positive(UnitName))
            : null;
    }

    public void Write(ModelWriter writer)
    {
        writer.Number(UnitName, unit);
        writer.Array(MomentsName, moments, embedding.Signature.Dimension);
    }

    public void Measure(ReadOnlySpan<double> row, Span<double> within, Span<double> outside)
    {
        ReadOnlySpan<int> levels = embedding.Signature.Dimensions;
        LinearMap<double> map = embedding.Double;
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], map.Stride + levels[^1]);
        Span<double> point = scratch.Take(map.Stride);
        Span<double> coordinates = scratch.Take(levels[^1]);
        embedding.Preprocess(row, point, out double rowUnit);

        // Summing from the last level's residual inward loses no digits, as subtracting from the length would.
        double squared = map.Decompose(point, coordinates);
        for (int level = levels.Length - 1, axis = levels[^1] - 1; level >= 0; level--)
        {
            for (; axis >= levels[level]; axis--)
            {
                squared += coordinates[axis] * coordinates[axis];
            }

            outside[level] = squared / rowUnit / rowUnit;
        }

        Substitute(coordinates);
        squared = 0;
        for (int level = 0, axis = 0; level < levels.Length; level++)
        {
            for (; axis < levels[level]; axis++)
            {
                double standard = coordinates[axis] / unit / rowUnit;
                squared += standard * standard;
            }

            within[level] = squared;
        }
    }

    // Solves with the factor's leading rows in place, and returns the result's squared length.
    [MethodImpl(Hot.Kernel)]
    private double Substitute(Span<double> values)
    {
        int order = embedding.Signature.Dimension;
        double squared = 0;
        for (int row = 0; row < values.Length; row++)
        {
            ReadOnlySpan<double> own = factor.AsSpan(row * order, row + 1);
            double value = values[row];
            for (int column = 0; column < row; column++)
            {
                value -= own[column] * values[column];
            }

            values[row] = value * own[row];
            squared += values[row] * values[row];
        }

        return squared;
    }
}
