namespace FlagTrick;

// Where a tracker can start: from a number of features, from a model, or from its own saved state.
public sealed partial class RobustTracker
{
    internal const string Kind = "tracker";

    /// <summary>
    /// A starting model counts as at most this many rows, so that a tracker that never forgets can still move.
    /// </summary>
    private const double MostModelWeight = 1000;

    /// <summary>
    /// Makes a tracker with the levels 1, 2, 5 and 10, up to half the features, which leaves outliers a residual. With
    /// one feature it scores the distance from the centre, and has no model.
    /// </summary>
    /// <param name="features">The length of a row, from 1.</param>
    /// <param name="memory">About how many recent rows matter, at least 2. Infinity never forgets.</param>
    /// <param name="center">The origin to follow.</param>
    public static RobustTracker ForFeatures(int features, double memory = 1000, Centering center = Centering.Automatic)
    {
        if (features < 1)
        {
            Require.OutOfRange(nameof(features), features, $"at least 1");
        }

        int space = Math.Max(features, 2);
        var tracker =
            new RobustTracker(new(space, Array.FindAll([1, 2, 5, 10], level => 2 * level <= space)), memory, center);
        tracker.alarm.IsPadded = features == 1;
        return tracker;
    }

    /// <summary>
    /// Makes a tracker that starts at a model's flag and centre, as if it had seen the rows behind them. It keeps the
    /// model's scales and feature names, and for 100 rows its threshold, unless that is a detector's.
    /// </summary>
    /// <param name="model">A linear model without whitening.</param>
    /// <param name="memory">About how many recent rows matter, at least 2. Infinity never forgets.</param>
    /// <param name="center">The origin to follow. With none, the model's stays.</param>
    public static RobustTracker FromModel(FlagModel model, double memory = 1000, Centering center = Centering.Automatic)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (!model.CanImpute || model.Features < 2 || model.Contents.Steps is not null)
        {
            throw Require.Error(
                nameof(model),
                $"A tracker cannot start from this {model.Method} model. It needs a linear one of several features, with no whitening."
            );
        }

        var tracker = new RobustTracker(model.Signature, memory, center);
        tracker.StartAt(model, Math.Min(memory, MostModelWeight));
        return tracker;
    }

    /// <summary>
    /// Restores a saved tracker. On the same machine it continues bit for bit as the saved one would.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is damaged, not a tracker, or of a newer format.</exception>
    public static RobustTracker Load(string path) => ModelReader.Open(path, Read);

    /// <inheritdoc cref="Load(string)"/>
    public static RobustTracker Load(Stream stream) => ModelReader.Open(stream, Read);

    /// <summary>
    /// Saves all that it has learned, atomically: after a failure, the path holds what it held before.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes that file to a stream, which stays open.</summary>
    public void Save(Stream stream)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        ModelWriter.Write(stream, Kind, writer =>
        {
            writer.Part(Kind);
            writer.Name("centering", center.Centering);
            writer.Texts("featureNames", featureNames);
            writer.Number("memory", memory);
            writer.Number("count", Count);
            writer.Number("updates", updates);
            writer.Number("drift", drift);
            writer.Number("threshold", firstThreshold);
            writer.Indices("signature", signature.Dimensions);
            writer.Array("level_weights", signature.GivenWeights);
            writer.Array("scale", scale);
            writer.Array("axes", KeptAxes.Span, signature.Features);
            writer.Array("spectrum", spectrum.Span);
            writer.Array("earlier_basis", earlier.Span, signature.Features);
            writer.Array("scores", scores);
            center.Write(writer);
            energy.Write(writer, "direction_sums");
            variances.Write(writer, "coordinate_sums");
            alarm.Write(writer);
        });
    }

    private Matrix KeptAxes => axes.Slice(0, axes.Rows - 1);

    private static RobustTracker Read(ModelReader reader)
    {
        reader.RequireKind(Kind);
        (int features, int levels) = (reader.Rows("scale"), reader.Rows("signature"));
        double[] scale = reader.Array("scale", features);
        int[] dimensions = reader.Indices("signature", levels, features);

        // The file's size bounds this array, and that bounds what the tracker takes.
        double[] basis = reader.Array("earlier_basis", Math.Max(1, dimensions[^1]), features);
        var signature = new Signature(features, dimensions, reader.Array("level_weights", levels));
        ModelReader.Check(scale.All(value => value > 0), "a scale is not positive");
        var tracker = new RobustTracker(signature, reader.Number("memory"), reader.Name<Centering>("centering"));
        try
        {
            scale.CopyTo(tracker.scale, 0);
            basis.CopyTo(tracker.earlier.Span);
            tracker.ReadProgress(reader);
            return tracker;
        }
        catch
        {
            tracker.Dispose();
            throw;
        }
    }

    private static long ReadCount(ModelReader reader, string name)
    {
        double count = reader.Number(name);
        ModelReader.Check(double.IsInteger(count) && count is >= 0 and < 1e18, $"{name} is not a count");
        return (long)count;
    }

    private void ReadProgress(ModelReader reader)
    {
        if (reader.Parts.Contains(TrackerAlarm.Part))
        {
            alarm.Read(reader);
        }

        (Count, updates) = (ReadCount(reader, "count"), ReadCount(reader, "updates"));
        (drift, firstThreshold, featureNames) =
            (reader.Number("drift"), reader.Number("threshold"), reader.Texts("featureNames"));
        ModelReader.Check(
            featureNames.Length == 0 || featureNames.Length == Features,
            "it has the wrong number of feature names");
        ModelReader.Check(!(firstThreshold < 0), "its threshold is negative");
        double[] kept = reader.Array("axes", KeptAxes.Rows, signature.Features);
        using (arena.Open())
        {
            Bases.CopyFlag(new Signature(signature.Features, [KeptAxes.Rows]), kept, arena);
        }

        kept.CopyTo(KeptAxes.Span);
        reader.Array("spectrum", spectrum.Columns).CopyTo(spectrum.Span);
        reader.NotNegatives("scores", RecentScores).CopyTo(scores, 0);
        center.Read(reader);
        energy.Read(reader, "direction_sums");
        variances.Read(reader, "coordinate_sums");

        // A file of 0.2.0 has no alarm rule, but it has the scores that set a threshold.
        if (!reader.Parts.Contains(TrackerAlarm.Part) && Count >= FewestScores)
        {
            RenewAlarm();
        }
        else if (Count < FewestScores && firstThreshold >= 0)
        {
            alarm.Threshold = Math.Min(firstThreshold, double.MaxValue);
        }
    }

    private void StartAt(FlagModel model, double weight)
    {
        model.Scale.CopyTo(scale);
        model.Basis.CopyTo(axes.Span);
        model.Basis.CopyTo(earlier.Span);
        GramSchmidt.Run(axes, signature.Dimension, arena);
        center.StartAt(model.Center, weight);
        featureNames = [.. model.FeatureNames];
        firstThreshold = model.Contents.FittedScore is null ? model.Threshold : double.NaN;
        alarm.Threshold = firstThreshold >= 0 ? Math.Min(firstThreshold, double.MaxValue) : alarm.Threshold;

        // This is the direction of a row that has the model's share of variance along every vector.
        double[] typical = new double[signature.Dimension];
        (int first, double explained) = (0, 0);
        for (int level = 0; level < signature.Dimensions.Length; first = signature.Dimensions[level++])
        {
            Span<double> block = typical.AsSpan(first..signature.Dimensions[level]);
            block.Fill(Math.Sqrt(Math.Max(model.ExplainedVariance[level] - explained, 0) / block.Length));
            explained = model.ExplainedVariance[level];
        }

        energy.Add(typical, 1, weight);
        double[] deviations = model.Contents.Statistics?.Deviations() ?? [];
        variances.Add(deviations, Vectors.Norm(deviations), deviations.Length > 0 ? weight : 0);

        // The spectrum must fall, or the first update would reorder the levels.
        double mass = weight / Math.Max(FlagDistance.FromCoordinates(signature, 1, typical), ResidualFloor);
        for (int axis = 0; axis < typical.Length; axis++)
        {
            spectrum[0, axis] =
                Math.Min(mass * typical[axis] * typical[axis], axis == 0 ? mass : 0.99 * spectrum[0, axis - 1]);
        }
    }
}
