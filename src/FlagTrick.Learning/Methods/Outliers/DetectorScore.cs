using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// The detector's score: the weighted distances at every level, plus a penalty if a constant feature has moved.
/// </summary>
/// <param name="embedding">The flag.</param>
/// <param name="distances">The distances and their weights.</param>
/// <param name="constants">The features that did not vary in training.</param>
internal sealed class DetectorScore(LinearEmbedding embedding, DetectorDistances distances, FixedCells constants)
    : RowScore
{
    public const string Part = "detector-score";

    /// <summary>A longer row is scored as if it had this squared length, which no variance can then overflow.</summary>
    public const double LargestSquare = 1e200;

    private FalseAlarmCurve curve = null!;

    public LinearEmbedding Embedding => embedding;

    public FixedCells Constants => constants;

    /// <summary>The row that most training rows repeat, if there is one. It scores 0.</summary>
    public FixedCells IdleRow { get; private init; } = FixedCells.None;

    /// <summary>What one changed constant feature adds to the score; k of them add sqrt(k) times this.</summary>
    public double MovePenalty { get; private init; }

    /// <summary>Null only while the fit is still scoring its held-out rows.</summary>
    public override FalseAlarmCurve Curve => curve;

    public static DetectorScore Read(ModelReader reader, StoredFlag flag)
    {
        ModelReader.Check(
            reader.Parts.Contains(Part) && !flag.Preprocessing.Whitens,
            "it lacks the detector's score, or is whitened");
        var gaussians = LevelGaussians.Read(reader, flag);
        var linear = new LinearEmbedding(flag, gaussians);
        int features = linear.Preprocessing.Features;
        double penalty = reader.Number("movePenalty");
        Require.NotNegative(penalty, "movePenalty");
        var distances = DetectorDistances.Read(reader, linear.Signature, gaussians);
        return new DetectorScore(linear, distances, FixedCells.Read(reader, "constant", features))
            .Calibrated(FalseAlarmCurve.Read(reader), penalty, FixedCells.Read(reader, "idle", features));
    }

    public DetectorScore Calibrated(FalseAlarmCurve curve, double movePenalty, FixedCells idleRow) =>
        new(embedding, distances, constants) { curve = curve, MovePenalty = movePenalty, IdleRow = idleRow };

    public override void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Number("movePenalty", MovePenalty);
        distances.Write(writer);
        constants.Write(writer, "constant");
        IdleRow.Write(writer, "idle");
        Curve.Write(writer);
    }

    [MethodImpl(Hot.Kernel)]
    public override double Score(ReadOnlySpan<double> row)
    {
        int stride = embedding.Double.Stride, dimension = embedding.Signature.Dimension;
        int count = distances.Weights.Length;
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], stride + dimension + count);
        Span<double> point = scratch.Take(stride);
        Span<double> coordinates = scratch.Take(dimension);
        double squared = Place(row, point);
        if (IdleRow.Match(row))
        {
            return 0;
        }

        embedding.Double.Coordinates(point, coordinates);
        return distances.Measure(coordinates, squared, scratch.Take(count))
            + (MovePenalty * Math.Sqrt(constants.CountMoved(row)));
    }

    public override float Score(ReadOnlySpan<float> row) => Math.Min(base.Score(row), float.MaxValue);

    public override Node Describe(ServingGraph graph)
    {
        Node score = distances.Describe(graph.Embedded);
        if (constants.Features.Length > 0)
        {
            score += constants.DescribeMoved(graph.Row).Root() * MovePenalty;
        }

        return IdleRow.Features.Length > 0 ? score * IdleRow.DescribeMoved(graph.Row).IsAbove(0) : score;
    }

    // Each distance is the length of a vector v over the features, and feature i gets the share v_i^2 / |v|^2 of it.
    public override void Explain(ReadOnlySpan<double> row, Span<double> shares)
    {
        LinearMap<double> map = embedding.Double;
        ReadOnlySpan<int> levels = embedding.Signature.Dimensions;
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], (3 * map.Stride) + (2 * levels[^1]) + (2 * levels.Length));
        Span<double> point = scratch.Take(map.Stride), vector = scratch.Take(map.Stride);
        Span<double> sums = scratch.Take(map.Stride);
        Span<double> coordinates = scratch.Take(levels[^1]), amounts = scratch.Take(levels[^1]);
        Span<double> measured = scratch.Take(2 * levels.Length);
        double squared = Place(row, point);
        map.Coordinates(point, coordinates);
        distances.Measure(coordinates, squared, measured);
        sums.Clear();
        for (int index = 0; index < measured.Length && !IdleRow.Match(row); index++)
        {
            int level = index % levels.Length;
            Span<double> along = amounts[..levels[level]];
            double kept = index < levels.Length ? Whiten(coordinates, level, along) : AimAtCenter(coordinates, along);
            TensorPrimitives.Multiply(point, kept, vector);
            map.AddAlong(along, vector);
            for (int feature = 0; feature < row.Length && measured[index] > 0; feature++)
            {
                sums[feature] += distances.Weights[index] * vector[feature] * (vector[feature] / measured[index]);
            }
        }

        double each = IdleRow.Match(row) ? 0 : MovePenalty / Math.Sqrt(constants.CountMoved(row));
        for (int index = 0; index < constants.Features.Length; index++)
        {
            sums[constants.Features[index]] += constants.HasMoved(row, index) ? each : 0;
        }

        // A cell that was not seen cannot be the cause.
        double total = 0;
        for (int feature = 0; feature < row.Length; feature++)
        {
            total += sums[feature] = double.IsNaN(row[feature]) ? 0 : sums[feature];
        }

        TensorPrimitives.Multiply(sums[..row.Length], total > 0 ? 1 / total : 0, shares);
    }

    // The inverse root of a level's covariance is a multiple of the identity, plus amounts along the level's vectors.
    private double Whiten(ReadOnlySpan<double> coordinates, int level, Span<double> along)
    {
        double outside = 1 / Math.Sqrt(distances.Gaussians.ResidualVariances[level]);
        for (int axis = 0; axis < along.Length; axis++)
        {
            along[axis] = coordinates[axis] * ((1 / Math.Sqrt(distances.Gaussians.Variances[axis])) - outside);
        }

        return outside;
    }

    // Writes minus the level's nearest centre; adding the row gives the vector from that centre to the row.
    private double AimAtCenter(ReadOnlySpan<double> coordinates, Span<double> along)
    {
        double least = double.PositiveInfinity;
        for (int start = 0; start < distances.Centers.Length; start += coordinates.Length)
        {
            ReadOnlySpan<double> center = distances.Centers.AsSpan(start, along.Length);
            double distance = TensorPrimitives.Distance(center, coordinates[..along.Length]);
            if (distance < least)
            {
                least = distance;
                TensorPrimitives.Negate(center, along);
            }
        }

        return 1;
    }

    // Leaves the scaled row, with each hole at its likeliest value, and returns its squared length.
    private double Place(ReadOnlySpan<double> row, Span<double> point)
    {
        double squared = embedding.Double.Preprocessor.Apply(row, point);
        if (squared < LargestSquare)
        {
            return squared;
        }

        LinearEmbedding.RequireObserved(row);
        double limit = Math.Sqrt(LargestSquare);
        foreach (ref double value in point)
        {
            value = Math.Clamp(value, -limit, limit);
        }

        distances.Gaussians.Fill(point[..row.Length]);
        squared = 0;
        foreach (double value in point)
        {
            squared += value * value;
        }

        return squared;
    }
}
