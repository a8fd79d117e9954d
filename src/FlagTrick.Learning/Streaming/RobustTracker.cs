using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Follows a robust flag through a stream of rows, which may have missing cells (NaN). It is fast median flag done
/// online: each row's direction, weighted by its inverse residual, updates a decaying low-rank scatter. A row takes
/// time of order p q^2 and allocates nothing. One thread may use it at a time; its models are free to share.
/// </summary>
/// <remarks>
/// It keeps no rows, and learns no scales. So give it rows in comparable units, or start it from a scaled model.
/// <para>
/// It looks only at each row's direction, so a huge outlier cannot drag it away. When the data drifts it is about its
/// memory's rows behind, and after a sudden change it needs up to about seven times that many. Its model counts as
/// converged once the flag of a hundred rows or so earlier captures 95% of the variance in the present one.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// using var tracker = new RobustTracker(new Signature(features: 13, [1, 2]), memory: 500);
/// tracker.Update(rows);
/// double score = tracker.Update(row);
/// FlagModel now = tracker.ToModel();
/// </code>
/// </example>
public sealed partial class RobustTracker : IDisposable
{
    /// <summary>Axes kept beyond the flag, in which a new direction can grow before it enters.</summary>
    private const int SpareAxes = 3;

    /// <summary>
    /// The least residual of a unit row. It bounds one row's weight, and so the time to recover from a jump.
    /// </summary>
    private const double ResidualFloor = 1e-3;

    /// <summary>Larger than a batch fit's, since early flags are poor and would amplify the observed cells.</summary>
    private const double Ridge = 1e-2;

    private const int RecentScores = TrackerAlarm.RecentRows;

    /// <summary>Until it has this many scores, a tracker that started from a model keeps its threshold.</summary>
    private const int FewestScores = TrackerAlarm.RenewalRows;

    /// <summary>The flag is compared with its earlier self every 40 + 10q rows, for q vectors.</summary>
    private const int Stretch = 40, StretchForVector = 10;

    /// <summary>It has settled if that earlier flag misses at most this share of the scatter in it.</summary>
    private const double SettledDrift = 0.05;

    private readonly Arena arena = new();
    private readonly Signature signature;
    private readonly double memory, decay;
    private readonly double[] scale;
    private readonly OnlineCenter center;
    private readonly LevelEnergy energy;
    private readonly LevelEnergy variances;
    private readonly double[] scores = new double[RecentScores];
    private readonly TrackerAlarm alarm;
    private readonly Matrix axes;
    private readonly Matrix spectrum;
    private readonly Matrix room;
    private readonly Matrix earlier;
    private double drift = double.NaN;
    private string[] featureNames = [];

    /// <summary>The threshold of the model that it started from, or NaN.</summary>
    private double firstThreshold = double.NaN;
    private long updates;
    private bool disposed;

    /// <summary>Makes a tracker that has seen nothing.</summary>
    /// <param name="signature">The levels.</param>
    /// <param name="memory">About how many recent rows matter, at least 2. Infinity never forgets.</param>
    /// <param name="center">
    /// The origin to follow. The median, which is the default, is a running robust estimate.
    /// </param>
    public RobustTracker(Signature signature, double memory = 1000, Centering center = Centering.Automatic)
    {
        ArgumentNullException.ThrowIfNull(signature);
        Require.Defined(center);
        if (!(memory >= 2))
        {
            Require.OutOfRange(nameof(memory), memory, $"at least 2");
        }

        (this.signature, this.memory) = (signature, memory);
        scale = [.. Enumerable.Repeat(1.0, signature.Features)];
        this.center = new OnlineCenter(signature.Features, center);
        decay = 1 - (1 / memory);
        energy = new LevelEnergy(signature.Dimension);
        variances = new LevelEnergy(signature.Dimension);
        alarm = new TrackerAlarm(signature.Features, signature.Dimension);
        int kept = Math.Min(signature.Dimension + SpareAxes, signature.Features - 1);

        // The last row is the part of the newest sample that lies outside the others.
        axes = arena.Take(kept + 1, signature.Features);
        spectrum = arena.TakeZeroed(1, kept + 1);
        room = arena.Take(1, signature.Features);
        Bases.Randomize(axes, 0, arena);
        earlier = arena.TakeZeroed(signature.Dimension, signature.Features);
    }

    /// <summary>The rows seen.</summary>
    public long Count { get; private set; }

    /// <summary>
    /// The last row's distance from the flag, combined with how far it went beyond the recent rows along each axis.
    /// An axis counts beyond 3 times the 90% quantile of the last 512 rows.
    /// </summary>
    public double AlarmScore => alarm.Score;

    /// <summary>
    /// Whether that was above the median distance of the last 512 rows plus 3 robust deviations, as renewed every 100
    /// rows. Unless the tracker started from a model, none of its first 100 rows is an outlier.
    /// </summary>
    public bool IsOutlier => alarm.IsOutlier;

    /// <summary>The length of a row.</summary>
    public int Features => alarm.IsPadded ? 1 : signature.Features;

    /// <summary>The dimensions of its levels.</summary>
    public ReadOnlySpan<int> Dimensions => signature.Dimensions;

    /// <summary>About how many recent rows matter.</summary>
    public double Memory => memory;

    /// <summary>The origin that it follows, as that was given.</summary>
    public Centering Centering => center.Centering;

    /// <summary>A name for each feature, or none. They pass to its models and its file.</summary>
    public IReadOnlyList<string> FeatureNames
    {
        get => featureNames.AsReadOnly();
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            Require.Length(value.Count == 0 ? Features : value.Count, Features, nameof(value), "one for each feature");
            featureNames = [.. value];
        }
    }

    /// <summary>
    /// Learns from a row, and returns its distance from the flag as that was. A bad row throws and changes nothing.
    /// </summary>
    public double Update(ReadOnlySpan<double> row)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        Check(row);
        using Arena.Scope scope = arena.Open();
        if (alarm.IsPadded)
        {
            Span<double> pair = arena.Take(2);
            (pair[0], pair[1]) = (row[0], 0);
            row = pair;
        }

        Span<double> point = axes[axes.Rows - 1];
        center.Subtract(row, point);
        TensorPrimitives.Divide(point, scale, point);
        if (double.IsNaN(Vectors.MaxAbs(point)))
        {
            int length = checked((int)IncompleteRow.ScratchLength(row.Length, signature.Dimension, 1));
            IncompleteRow.Fill(axes.Slice(0, signature.Dimension).Span, Ridge, point, arena.Take(length));
        }

        double unit = Rounding.UnitScale(Vectors.MaxAbs(point));
        Vectors.Scale(point, unit);
        double distance = Vectors.Norm(point);
        center.Update(row, distance / unit, decay);
        Matrix coordinates = arena.TakeZeroed(1, axes.Rows);
        double residual = distance > 0 ? Learn(distance, unit, coordinates) : 0;
        double score = (alarm.IsPadded ? 1 : residual) * distance / unit;
        alarm.Judge(row, score, coordinates.Span[..signature.Dimension]);
        scores[Count++ % RecentScores] = score;
        if (Count % TrackerAlarm.RenewalRows == 0)
        {
            RenewAlarm();
        }
        if (Count % (Stretch + (StretchForVector * signature.Dimension)) == 0)
        {
            MeasureDrift();
        }

        return score;
    }

    /// <inheritdoc cref="Update(ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public float Update(ReadOnlySpan<float> row) =>
        (float)Widened.Run(this, row, default, static (tracker, wide, _) => tracker.Update(wide));

    /// <summary>Learns from each row in turn. A bad row throws before any is used.</summary>
    public void Update(MatrixView rows) => Update(rows, default);

    /// <summary>The same, and writes each row's score from just before it, unless that span is empty.</summary>
    public void Update(MatrixView rows, Span<double> scores) => UpdateEach(rows, scores);

    /// <inheritdoc cref="Update(MatrixView, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Update(MatrixView rows, Span<float> scores) => UpdateEach(rows, scores);

    /// <summary>
    /// An immutable model of the flag now, which serves rows with holes too. Its threshold and its objective come from
    /// the last 512 scores. It has converged if the flag barely moved over the last hundred rows or so.
    /// </summary>
    public FlagModel ToModel()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (Count == 0 && double.IsNaN(firstThreshold))
        {
            throw new InvalidOperationException("The tracker has no rows.");
        }

        if (alarm.IsPadded)
        {
            throw new InvalidOperationException(
                "One feature has no flag, so its tracker has no model. Save the tracker.");
        }

        using Arena.Scope scope = arena.Open();
        Matrix flag = arena.Copy(axes.Slice(0, signature.Dimension));
        GramSchmidt.Run(flag, 0, arena);
        CanonicalBasis.FixSigns(flag);
        double[] recent = scores[..(int)Math.Min(Count, RecentScores)];
        var sample = new ScoreSample(default, recent.Length);
        Array.ForEach(recent, score => sample.Add(score, 1));
        var preprocessing = new Preprocessing(center.Values.ToArray(), [.. scale], Whitening.None);
        var result = new SolveResult
        {
            Solver = Solver.FastMedianFlag,
            Stop = drift <= SettledDrift ? StopReason.ToleranceReached : StopReason.IterationLimit,
            Objective = recent.Sum(),
            Iterations = (int)Math.Min(Count, int.MaxValue),
            Evaluations = Count,
            Residual = drift,
            SupportedDimensions = Bases.CountResolved(spectrum[0][..flag.Rows]),
        };
        var stored = new StoredFlag(signature, preprocessing, flag.Span.ToArray());
        var embedding = new LinearEmbedding(stored, new RidgeFiller(stored.Basis, Ridge));
        return new FlagModel(new ModelContents(Method.Robust, embedding, result)
        {
            ExplainedVariance = energy.Explained(signature),
            Statistics = variances.ToStatistics(signature),
            Threshold = Count < FewestScores && firstThreshold >= 0 ? firstThreshold : sample.Threshold(null),
            FeatureNames = featureNames,
        });
    }

    /// <summary>Frees the tracker's memory. Its models stay valid.</summary>
    public void Dispose()
    {
        disposed = true;
        arena.Dispose();
    }

    private void UpdateEach<T>(MatrixView rows, Span<T> scores)
        where T : INumberBase<T>
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        Require.Length(scores.IsEmpty ? rows.Rows : scores.Length, rows.Rows, nameof(scores), "one for each row");
        Require.Length(rows.Columns, Features, nameof(rows), "one for each feature in a row");
        int row = 0;
        try
        {
            for (; row < rows.Rows; row++)
            {
                Check(Batch.Row(rows.Data, row, room.Span[..Features]));
            }
        }
        catch (ArgumentException error)
        {
            throw Batch.InRow(row, error);
        }

        for (row = 0; row < rows.Rows; row++)
        {
            double score = Update(Batch.Row(rows.Data, row, room.Span[..Features]));
            if (!scores.IsEmpty)
            {
                scores[row] = T.CreateTruncating(score);
            }
        }
    }

    private void RenewAlarm() => alarm.Renew(scores.AsSpan(0, (int)Math.Min(Count, RecentScores)), arena);

    private void MeasureDrift()
    {
        Matrix flag = axes.Slice(0, earlier.Rows), overlaps = arena.Take(flag.Rows, flag.Rows);
        Product.Dots(flag, earlier, overlaps);
        (double missed, double total) = (0, 0);
        for (int vector = 0; vector < flag.Rows; vector++)
        {
            missed += spectrum[0, vector] * Math.Max(0, 1 - Vectors.Dot(overlaps[vector], overlaps[vector]));
            total += spectrum[0, vector];
        }

        drift = total > 0 ? missed / total : 0;
        flag.CopyTo(earlier);
    }

    private void Check(ReadOnlySpan<double> row)
    {
        Require.Length(row.Length, Features, nameof(row), "one for each feature");
        LinearEmbedding.RequireObserved(row);
        if (Math.Abs(TensorPrimitives.MaxMagnitudeNumber(row)) > 1e290
            * Math.Min(1, TensorPrimitives.Min<double>(scale)))
        {
            throw Require.Error(nameof(row), $"{nameof(row)} holds a value above 1e290 in magnitude.");
        }
    }

    // The scatter is axes' diag(spectrum) axes. Adding a row changes it only in the span of the axes and that row.
    // It writes the row's coordinates along the axes as they were, and returns its direction's distance from the flag.
    private double Learn(double length, double unit, Matrix unscaled)
    {
        int kept = axes.Rows - 1;
        Matrix point = axes.Slice(kept, 1);
        Vectors.Scale(point, 1 / length);
        Matrix direction = arena.Copy(point);
        GramSchmidt.Run(axes, ++updates % 64 == 0 ? 0 : kept, arena);
        Matrix coordinates = arena.Take(1, axes.Rows);
        Product.Dots(direction, axes, coordinates);
        double residual = FlagDistance.FromAllCoordinates(signature, coordinates.Span);
        energy.Forget(decay);
        energy.Add(coordinates.Span, 1, 1);
        coordinates.CopyTo(unscaled);
        Vectors.Scale(unscaled, length / unit);
        variances.Forget(decay);
        variances.Add(unscaled.Span, length / unit, 1);
        Matrix scatter = arena.TakeZeroed(axes.Rows, axes.Rows);
        Product.AddTransposed(coordinates, coordinates, scatter, 1 / Math.Max(residual, ResidualFloor));
        for (int axis = 0; axis < kept; axis++)
        {
            scatter[axis, axis] += decay * spectrum[0, axis];
        }

        Matrix rotation = arena.TakeLike(scatter);
        SymmetricEigen.Leading(scatter, spectrum.Span, rotation, arena);
        Product.Recombine(rotation.Slice(0, kept), axes, arena);
        return residual;
    }
}
