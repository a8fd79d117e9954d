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

    private readonly Signature signature;
    private readonly double[] moments;
    private readonly double unit;

    /// <summary>The lower factor by rows, with the reciprocals of its diagonal.</summary>
    private readonly double[] factor;

    /// <param name="signature">The levels.</param>
    /// <param name="moments">The training rows' mean of z z', in squares of the unit.</param>
    /// <param name="unit">A length that keeps those from overflowing.</param>
    public LevelStatistics(Signature signature, double[] moments, double unit)
    {
        (this.signature, this.moments, this.unit) = (signature, moments, unit > 0 ? unit : 1);
        int order = signature.Dimension;
        double floor = Resolution * Vectors.MaxAbs(moments);
        factor = Recycler.New<double>(moments.Length);
        for (int row = 0; row < order; row++)
        {
            Span<double> own = factor.AsSpan(row * order, order);
            moments.AsSpan(row * order, row).CopyTo(own);
            bool isCorrelated = own[..row].ContainsAnyExcept(0.0);
            double pivot = moments[(row * order) + row] - (isCorrelated ? Substitute(own[..row]) : 0);
            own[row] = pivot > floor ? 1 / Math.Sqrt(pivot) : 0;
        }
    }

    /// <summary>Each coordinate's root mean square over the training rows.</summary>
    public double[] Deviations()
    {
        int order = signature.Dimension;
        return [.. Enumerable.Range(0, order).Select(axis => unit * Math.Sqrt(Math.Abs(moments[axis * (order + 1)])))];
    }

    public static LevelStatistics? Read(ModelReader reader, Signature signature) => reader.Has(MomentsName)
        ? new(signature, reader.Array(MomentsName, signature.Dimension, signature.Dimension), reader.Positive(UnitName))
        : null;

    public void Write(ModelWriter writer)
    {
        writer.Number(UnitName, unit);
        writer.Array(MomentsName, moments, signature.Dimension);
    }

    public void Measure(Embedding embedding, ReadOnlySpan<double> row, Span<double> within, Span<double> outside)
    {
        ReadOnlySpan<int> levels = signature.Dimensions;
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], levels[^1]);
        Span<double> coordinates = scratch.Take(levels[^1]);

        // Summing from the last level's residual inward loses no digits, as subtracting from the length would.
        double squared = embedding.Decompose(row, coordinates, out double rowUnit);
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
        int order = signature.Dimension;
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
