namespace FlagTrick;

/// <summary>How <see cref="RowData"/> should hold its rows.</summary>
internal enum RowStorage
{
    /// <summary>Transform each block as it is read.</summary>
    Streamed,

    /// <summary>Keep a transformed copy if it is small, and otherwise each row's squared length.</summary>
    CachedIfSmall,

    /// <summary>Keep a transformed copy.</summary>
    Cached,
}

/// <summary>
/// Checked samples, ready for passes. It hides where the rows are (memory, a source, other processes), and brings
/// extreme scales near 1. It borrows from the caller's arena scope.
/// </summary>
internal ref struct RowData
{
    private const long MaxCachedBytes = 16 << 20;

    private readonly Samples samples;
    private readonly int classes;
    private readonly string name;
    private RowTransform transform;
    private Matrix norms;
    private long localCount;

    /// <summary>
    /// Checks the shapes. The values are checked by <see cref="Survey"/> or <see cref="RequireFinite"/>.
    /// </summary>
    public RowData(Samples samples, Arena arena, int classes = 0, bool allowMissing = false, string name = "samples")
    {
        this.samples = samples;
        this.classes = classes;
        this.name = name;
        Arena = arena;
        Features = samples.Features;
        localCount = -1;
        Require.InRange(Features, 1, int.MaxValue - 64, "The number of features");
        if (samples.Source is not null && !(samples.Weights.IsEmpty && samples.Labels.IsEmpty))
        {
            throw Require.Error(name, $"The weights and labels of a row source belong in its blocks.");
        }

        transform = new RowTransform(
            PerFeature(samples.Center, 0, nameof(samples.Center)),
            PerFeature(samples.Scale, 1, nameof(samples.Scale)),
            IsIdentity: samples.Center.IsEmpty && samples.Scale.IsEmpty && !allowMissing)
        {
            FillsMissing = allowMissing,
        };
        for (int feature = 0; feature < samples.Scale.Length; feature++)
        {
            Require.Positive(samples.Scale[feature], nameof(samples.Scale));
            transform.Factors[0, feature] = 1 / samples.Scale[feature];
        }
    }

    public Arena Arena { get; }

    public int Features { get; }

    /// <summary>The rows in all processes.</summary>
    public long Count { get; private set; }

    public double TotalWeight { get; private set; }

    /// <summary>The weighted sum of the transformed rows' squared lengths.</summary>
    public double TotalSquares { get; private set; }

    /// <summary>The power of two that the rows were multiplied by.</summary>
    public double Unit { get; private set; } = 1;

    /// <summary>The transformed rows, if they were kept.</summary>
    public Matrix Cached { get; private set; }

    /// <summary>The centre, if a pass may leave it in the rows; see <see cref="DeferredCenter"/>.</summary>
    public Matrix DeferrableCenter { get; private set; }

    public readonly Peers Peers => samples.Peers;

    /// <summary>The centre in the caller's units.</summary>
    public readonly Span<double> Center => transform.Center[0];

    public static RowData Prepare(
        Samples samples, Signature signature, Arena arena, RowStorage storage = RowStorage.CachedIfSmall)
    {
        var data = new RowData(samples, arena);
        signature.RequireFeatures(data.Features, nameof(samples));
        data.Survey(storage);
        return data;
    }

    /// <summary>The same rows, with their missing cells left as NaN.</summary>
    public readonly RowData WithMissing() => this with { transform = transform with { FillsMissing = false } };

    /// <summary>Makes the first pass, which checks the values and finds their scale.</summary>
    public void Survey(RowStorage storage)
    {
        long bytes = sizeof(double) * (long)samples.Rows.Rows * (Arena.PaddedStride(Features) + 1);
        if (storage == RowStorage.Cached
            || (storage == RowStorage.CachedIfSmall && bytes <= Math.Min(MaxCachedBytes, Arena.AvailableBytes / 4)))
        {
            Cached = Arena.TakePadded(samples.Rows.Rows, Features);
            norms = Arena.Take(1, Cached.Rows);
        }
        else if (storage == RowStorage.CachedIfSmall && Features >= 16 && bytes / Features <= Arena.AvailableBytes / 4)
        {
            norms = Arena.Take(1, samples.Rows.Rows);
        }

        using Arena.Scope scope = Arena.Open();
        Matrix sums = Arena.Take(1, RowSurvey.SumLength);
        Refresh(sums);
        RequireRows(sums[0, 0], sums[0, 1]);
        if (!(sums[0, 2] is > 1e-40 and < 1e40))
        {
            Sum(default(RowMagnitude), sums);
            RequireFinite(sums[0, 0]);
            Unit = Rounding.UnitScale(sums[0, 0]);
            Vectors.Scale(transform.Factors, Unit);
            transform = transform with { IsIdentity = false };
            Refresh(sums);
            RequireFinite(sums[0, 2]);
        }

        // Shards must agree on what their sums hold, so they never defer.
        bool onlyCenters =
            !transform.IsIdentity
            && !transform.FillsMissing
            && samples.Scale.IsEmpty
            && Unit == 1
            && !samples.Rows.Data.IsSingle;
        if (onlyCenters
            && Cached.IsEmpty
            && !norms.IsEmpty
            && !Peers.Exist
            && Vectors.Dot(Center, Center) * TotalWeight <= 16 * TotalSquares)
        {
            DeferrableCenter = transform.Center;
        }
    }

    /// <summary>Moves the centre of streamed rows by an offset in transformed units.</summary>
    public void Shift(ReadOnlySpan<double> offset)
    {
        for (int feature = 0; feature < Features; feature++)
        {
            Center[feature] += offset[feature] / transform.Factors[0, feature];
        }

        transform = transform with { IsIdentity = false };
    }

    /// <summary>The centre in transformed units.</summary>
    public readonly void TransformedCenter(Span<double> destination) =>
        TensorPrimitives.Multiply(Center, transform.Factors[0], destination);

    /// <summary>Moves the centre to the weighted mean. Call it before <see cref="Survey"/>.</summary>
    public void CenterOnMean()
    {
        using Arena.Scope scope = Arena.Open();
        var moments = new ColumnMoments(1, Features);
        Matrix sums = Arena.Take(1, moments.SumLength);
        Sum(moments, sums);
        RequireRows(1, sums[0, Features]);
        RequireFinite(Vectors.MaxAbs(sums));
        Span<double> mean = sums[0][..Features];
        Vectors.Scale(mean, 1 / sums[0, Features]);
        Shift(mean);

        // A constant feature's mean can be off by a rounding error, which would then pass for variance.
        for (int feature = 0; feature < Features && samples.Rows.Rows > 0 && !Peers.Exist; feature++)
        {
            double first = samples.Rows.Data[0, feature];
            Center[feature] =
                Math.Abs(Center[feature] - first) <= 64 * Rounding.Epsilon * Math.Abs(first) ? first : Center[feature];
        }
    }

    /// <summary>Makes a pass, and leaves in the sums the kernel's total over every process.</summary>
    public void Sum<TKernel>(in TKernel kernel, Matrix sums, bool deferCenter = false)
        where TKernel : unmanaged, IRowKernel
    {
        sums.Clear();
        var reader = new BlockReader(samples, classes, validate: localCount < 0);
        while (reader.MoveNext())
        {
            RawBlock block = reader.Current;
            if (Cached.IsEmpty)
            {
                RowPass.Add(
                    kernel, block, deferCenter ? transform with { IsIdentity = true } : transform, norms, sums, Arena);
            }
            else
            {
                var cached = new RawBlock(StridedRows.Of(Cached), block.Weights, block.Labels, 0);
                RowPass.Add(kernel, cached, transform with { IsIdentity = true }, norms, sums, Arena);
            }
        }

        if (localCount >= 0 && reader.Count != localCount)
        {
            throw Require.Error(name, $"The source gave {reader.Count} rows, but {localCount} on an earlier pass.");
        }

        localCount = reader.Count;
        if (localCount == 0 && !Peers.Exist)
        {
            RequireRows(0, 0);
        }

        Peers.Sum(sums.Span);
    }

    /// <summary>If a pass's result is not finite, throws an error that names the cell to blame.</summary>
    public readonly void RequireFinite(double result)
    {
        if (double.IsFinite(result))
        {
            return;
        }

        foreach (RawBlock block in new BlockReader(samples))
        {
            Require.Finite(new MatrixView(block.Rows), name, block.First, transform.FillsMissing);
        }

        // The cell may be another process's, in which case this throws that news.
        Peers.Agree(stop: null);
        throw Require.Error(name, $"{name} holds values too large to add up. Keep them below 1e290, after scaling.");
    }

    private readonly void RequireRows(double count, double weight)
    {
        if (count == 0)
        {
            throw Require.Error(name, $"{name} has no rows.");
        }

        if (!(weight > 1e-100))
        {
            throw Require.Error(
                name, $"{name} has no rows with weight: the total is {weight}, but must be above 1e-100.");
        }
    }

    private void Refresh(Matrix sums)
    {
        transform.Apply(samples.Rows.Data, Cached, norms);
        Matrix unknown = Cached.IsEmpty ? norms : default;
        norms = Cached.IsEmpty ? default : norms;
        Sum(new RowSurvey(unknown), sums);
        norms = Cached.IsEmpty ? unknown : norms;
        Count = (long)sums[0, 0];
        TotalWeight = sums[0, 1];
        TotalSquares = sums[0, 3];
    }

    private readonly Matrix PerFeature(ReadOnlySpan<double> values, double fallback, string property)
    {
        Matrix row = Arena.TakePadded(1, Features);
        row[0].Fill(fallback);
        if (!values.IsEmpty)
        {
            Require.Length(values.Length, Features, property, "one for each feature");
            Require.Finite(values, property);
            values.CopyTo(row[0]);
        }

        return row;
    }
}
