using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// The means and the scatter of rows as they arrive, from which nested PCA or LDA is fitted at any time. It holds
/// p x p numbers however many rows it has seen, and is accurate far from the origin. One thread may use it at a time.
/// </summary>
/// <remarks>
/// Accumulators of separate threads or machines can be merged, in any order.
/// <para>
/// It keeps no rows, so it cannot take their median score as a fit does. Its model's threshold is 3 times the root mean
/// square score, which flags far fewer rows. <see cref="FlagModel.WithThreshold"/> sets another.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// var accumulator = new ScatterAccumulator(features: 13);
/// accumulator.Add(rows);
/// accumulator.Add(row);
/// FlagModel model = accumulator.FitPca([1, 2]);
/// </code>
/// </example>
public sealed partial class ScatterAccumulator
{
    /// <summary>With no training scores, a model's threshold is this many times their root mean square.</summary>
    private const double ThresholdFactor = 3;

    private readonly double[] weights;
    private readonly double[] means;
    private readonly double[] within;
    private readonly double[] difference;

    /// <summary>Makes an empty accumulator.</summary>
    /// <param name="features">The length of a row.</param>
    /// <param name="classes">The bound on the labels, for LDA. With 1, a batch's labels are not read.</param>
    public ScatterAccumulator(int features, int classes = 1)
    {
        Require.InRange(features, 2, 20000);
        Require.InRange(classes, 1, Array.MaxLength / Simd.Pad(features + 1));
        Features = features;
        weights = new double[classes];
        means = new double[classes * features];
        within = new double[features * features];
        difference = new double[features];
    }

    /// <summary>The length of a row.</summary>
    public int Features { get; }

    /// <summary>The total weight of the rows, less what was forgotten.</summary>
    public double Weight => weights.Sum();

    /// <summary>Adds one row, in time of order p^2 and without allocating. A bad row changes nothing.</summary>
    public void Add(ReadOnlySpan<double> row, int label = 0, double weight = 1)
    {
        Require.Length(row.Length, Features, nameof(row), "one for each feature");
        Require.Finite(row);
        Require.InRange(label, 0, weights.Length - 1);
        if (!(weight is >= 0 and <= 1e100))
        {
            Require.OutOfRange(nameof(weight), weight, $"from 0 to 1e100");
        }

        RequireSquarable(Vectors.MaxAbs(row) * Math.Sqrt(weight));
        MergeMean(label, row, weight);
    }

    /// <inheritdoc cref="Add(ReadOnlySpan{double}, int, double)"/>
    [OverloadResolutionPriority(-1)]
    public void Add(ReadOnlySpan<float> row, int label = 0, double weight = 1) =>
        Widened.Run((Sums: this, label, weight), row, default, static (call, wide, _) =>
            call.Sums.Add(wide, call.label, call.weight));

    /// <summary>
    /// Adds many rows with their weights and labels, much faster than one by one. A bad batch changes nothing.
    /// </summary>
    public void Add(Samples samples, WorkspaceOptions options = default)
    {
        using Workspace workspace = WorkspacePool.Shared.Rent(options, samples.Peers);
        using Call call = Call.Begin(workspace, samples.Peers);
        samples = samples.ToDense(call.Arena);
        Require.Length(samples.Features, Features, nameof(samples), "one for each feature in a row");
        if (samples.Source is null && samples.AllReduce is null && samples.Rows.Rows == 0)
        {
            return;
        }

        var data = new RowData(samples, call.Arena, weights.Length > 1 ? weights.Length : 0);
        var moments = new ColumnMoments(weights.Length, Features);
        Matrix sums = call.Arena.Take(1, moments.SumLength);
        data.Sum(moments, sums);
        data.RequireFinite(Vectors.MaxAbs(sums));
        Matrix table = moments.Table(sums);
        for (int label = 0; label < weights.Length; label++)
        {
            Vectors.Scale(table[label][..Features], table[label, Features] > 0 ? 1 / table[label, Features] : 0);
        }

        Matrix scatter = ScatterAxes.Form(ref data, default, table.Slice(0, table.Rows, 0, Features));
        RequireSquarable(Math.Max(Math.Sqrt(Vectors.MaxAbs(scatter)), Vectors.MaxAbs(table)));
        call.Finish();
        for (int row = 0; row < Features; row++)
        {
            Vectors.AddScaled(Within(row), 1, scatter[row][..(row + 1)]);
        }

        for (int label = 0; label < weights.Length; label++)
        {
            MergeMean(label, table[label][..Features], table[label, Features]);
        }
    }

    /// <summary>Adds everything that another accumulator of the same shape has seen.</summary>
    public void Merge(ScatterAccumulator other)
    {
        ArgumentNullException.ThrowIfNull(other);
        if (other.Features != Features || other.weights.Length != weights.Length)
        {
            throw Require.Error(
                nameof(other),
                $"other has {other.Features} features and {other.weights.Length} classes, but this has {Features} and {weights.Length}."
            );
        }

        Vectors.AddScaled(within, 1, other.within);
        for (int label = 0; label < weights.Length; label++)
        {
            MergeMean(label, other.Mean(label), other.weights[label]);
        }
    }

    /// <summary>Multiplies the weight of every row so far by a factor from 0 to 1.</summary>
    public void Forget(double factor)
    {
        if (!(factor is >= 0 and <= 1))
        {
            Require.OutOfRange(nameof(factor), factor, $"from 0 to 1");
        }

        Vectors.Scale(weights, factor);
        Vectors.Scale(within, factor);
    }

    /// <summary>A few rows with the same means and scatter stand in for all, so every option applies.</summary>
    internal FlagModel Fit(Method method, ReadOnlySpan<int> dimensions, FitOptions? options)
    {
        if (!FlagMethod.Of(method).FitsFromMoments)
        {
            Method[] able = MethodRegistry.Where(other => other.FitsFromMoments);
            throw Require.Error(nameof(method), $"{nameof(method)} is {method}, but an accumulator fits only {able}.");
        }

        if (options is { Center: Centering.Median } or { Contamination: not null })
        {
            throw Require.Error(
                nameof(options), $"An accumulator keeps no rows, so it has neither a median nor a contamination rate.");
        }

        if (Weight == 0)
        {
            throw new InvalidOperationException("The accumulator has no rows.");
        }

        int heaviest = TensorPrimitives.IndexOfMax<double>(weights);
        int[] labels =
        [
            .. Enumerable.Repeat(heaviest, 2 * Features),
            .. Enumerable.Range(0, weights.Length).Where(label => label != heaviest && weights[label] > 0),
        ];
        double[] rowWeights = [.. labels.Select(label => weights[label] / (label == heaviest ? 2 * Features : 1))];
        double[] rows = [.. labels.SelectMany(label => Mean(label).ToArray())];
        AddSpread(rows, Features / weights[heaviest]);
        var samples = new Samples(new MatrixView(rows, labels.Length, Features))
        {
            Weights = rowWeights,
            Labels = labels,
        };
        options = (options ?? FitOptions.Default) with { RowsAreStandIns = true };
        FlagModel model = Fitter.Fit(method, samples, dimensions, options, weights.Length);
        double[] scores = new double[labels.Length];
        model.Score(samples.Rows, scores);
        return model.WithThreshold(
            ThresholdFactor * Math.Sqrt(scores.Select((score, row) => score * score * (rowWeights[row] / Weight)).Sum())
        );
    }

    private static void RequireSquarable(double magnitude)
    {
        if (!(magnitude < 1e152))
        {
            throw Require.Error(
                "row", $"An accumulator stores squares, so its values must stay below 1e152 in magnitude.");
        }
    }

    private Span<double> Mean(int label) => means.AsSpan(label * Features, Features);

    // The lower triangle.
    private Span<double> Within(int row) => within.AsSpan(row * Features, row + 1);

    // Chan, Golub and LeVeque's update (1983, eq. 1.5): only the difference of the two means is ever squared.
    private void MergeMean(int label, ReadOnlySpan<double> mean, double weight)
    {
        if (weight == 0 || weights[label] == 0)
        {
            (weight == 0 ? Mean(label) : mean).CopyTo(Mean(label));
            weights[label] += weight;
            return;
        }

        double share = weight / (weights[label] + weight);
        TensorPrimitives.Subtract(mean, Mean(label), difference);
        for (int row = 0; row < Features; row++)
        {
            Vectors.AddScaled(Within(row), weights[label] * share * difference[row], difference.AsSpan(0, row + 1));
        }

        Vectors.AddScaled(Mean(label), share, difference);
        weights[label] += weight;
    }

    // Moves the first 2p rows both ways along the scatter's axes. Scaling to correlations first keeps a feature
    // of small variance from drowning in the rounding of a large one.
    private void AddSpread(double[] rows, double factor)
    {
        using var arena = new Arena();
        double[] deviations = [.. Enumerable.Range(0, Features).Select(row => Math.Sqrt(Within(row)[row]))];
        Matrix correlations = arena.Take(Features, Features);
        for (int row = 0; row < Features; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                correlations[row, column] =
                    deviations[row] > 0 && deviations[column] > 0
                        ? Within(row)[column] / deviations[row] / deviations[column]
                        : 0;
            }
        }

        correlations.MirrorLower();
        Matrix axes = arena.TakeLike(correlations);
        Span<double> values = arena.Take(Features);
        SymmetricEigen.Leading(correlations, values, axes, arena);
        for (int row = 0; row < 2 * Features; row++)
        {
            TensorPrimitives.Multiply<double>(axes[row / 2], deviations, difference);
            double length = Math.Sqrt(Math.Max(values[row / 2], 0) * factor);
            Vectors.AddScaled(rows.AsSpan(row * Features, Features), row % 2 == 0 ? length : -length, difference);
        }
    }
}
