namespace FlagTrick;

/// <summary>
/// Sums kernels over samples, wherever their rows are: in memory, in a source or in other processes. It borrows from
/// the caller's arena scope.
/// </summary>
internal ref struct RowData
{
    /// <summary>Leaving the centre in the rows loses digits, so its square may be this many mean squares.</summary>
    private const double FarthestDeferredCenter = 16, FarthestSingleCenter = 4;

    private readonly int classes;
    private readonly string name;
    private readonly SparseData sparse;
    private RowScaling scaling;
    private RowCache cache;
    private long localCount = -1;
    private bool sawDoubles;
    private double plainSquares;

    /// <summary>
    /// Checks the shapes. The values are checked by <see cref="Survey"/> or <see cref="RequireFinite"/>.
    /// </summary>
    public RowData(Samples samples, Arena arena, int classes = 0, bool allowMissing = false, string name = "samples")
    {
        RowChecks.RequireShape(samples, name);
        this.classes = classes;
        this.name = name;
        Samples = samples = samples.Peers.Exist ? samples.ToDense(arena, allowMissing) : samples;
        Arena = arena;
        Features = samples.Features;
        scaling = new RowScaling(samples, allowMissing, arena);
        sparse = samples.IsSparse ? new SparseData(samples, scaling.Transform, arena) : default;
    }

    /// <summary>The rows if they are sparse, and otherwise empty. Those have kernels of their own.</summary>
    public readonly CenteredSparseRows Sparse => sparse.Rows;

    /// <summary>Whether some column of sparse rows is stored in every row.</summary>
    public readonly bool HasFullColumns => sparse.HasInPlace;

    public Samples Samples { get; private init; }

    public Arena Arena { get; }

    public int Features { get; }

    /// <summary>The rows in all processes.</summary>
    public long Count { get; private set; }

    public double TotalWeight { get; private set; }

    /// <summary>The weighted sum of the transformed rows' squared lengths.</summary>
    public double TotalSquares { get; private set; }

    /// <summary>The power of two that the rows were multiplied by.</summary>
    public readonly double Unit => scaling.Unit;

    /// <summary>The transformed rows, if they were kept.</summary>
    public readonly Matrix Cached => cache.Rows;

    /// <summary>Whether products with the rows are taken in floats; see <see cref="SinglePrecision"/>.</summary>
    public bool IsSingle { get; set; }

    public readonly Peers Peers => Samples.Peers;

    /// <summary>The centre in the caller's units.</summary>
    public readonly Span<double> Center => scaling.Transform.Center[0];

    public static RowData Prepare(
        Samples samples, Signature signature, Arena arena, RowStorage storage = RowStorage.CachedIfSmall)
    {
        var data = new RowData(samples, arena);
        signature.RequireFeatures(data.Features, nameof(samples));
        data.Survey(storage);
        return data;
    }

    /// <summary>
    /// Surveys rows for a solve, and takes its products in floats if they allow it. The rows' sum of squares, if the
    /// caller knows it, saves the pass when nothing is to be kept.
    /// </summary>
    public void SurveyForSolve(RowStorage storage, in SolveOptions options, double? squares = null)
    {
        if (Samples.IsSparse)
        {
            Survey(storage);
            return;
        }

        bool maySuit = SinglePrecision.MaySuit(Samples, options);
        storage = maySuit && Samples.Rows.Data.IsSingle && !Peers.Exist ? RowStorage.Streamed : storage;
        if (storage == RowStorage.Streamed && squares is double known && RowScaling.IsSafe(known))
        {
            (Count, TotalWeight, TotalSquares, plainSquares) = (Samples.Rows.Rows, Samples.Rows.Rows, known, known);
            sawDoubles = !Samples.Rows.Data.IsSingle;
        }
        else
        {
            Survey(storage);
        }

        IsSingle = maySuit
            && SinglePrecision.IsLarge(Count, Features)
            && SinglePrecision.IsInRange(TotalWeight / Count)
            && SinglePrecision.IsInRange(Math.Sqrt(plainSquares / Count))
            && SinglePrecision.IsInRange(Math.Sqrt(TotalSquares / TotalWeight))
            && scaling.FitsFloats
            && Peers.All(!sawDoubles && Cached.IsEmpty);
        Arena.TookSingles |= IsSingle;
    }

    /// <summary>Some of these rows, which must be unweighted and in memory. Its totals are estimates.</summary>
    public readonly RowData Part(StridedRows rows) => this with
    {
        Samples = Samples with { Rows = new MatrixView(rows) },
        cache = default,
        localCount = rows.Rows,
        Count = rows.Rows,
        TotalWeight = rows.Rows,
        TotalSquares = TotalSquares * rows.Rows / Count,
    };

    /// <summary>The same rows, with their missing cells left as NaN.</summary>
    public readonly RowData WithMissing() => this with { scaling = scaling.WithMissing() };

    /// <summary>Makes the first pass, which checks the values and finds their scale.</summary>
    public void Survey(RowStorage storage)
    {
        if (Samples.IsSparse)
        {
            SurveySparse();
            return;
        }

        cache = RowCache.Take(storage, Samples.Rows.Rows, Features, Arena);
        using Arena.Scope scope = Arena.Open();
        Matrix sums = Arena.Take(1, RowSurvey.SumLength);
        SurveyTotals totals = Refresh(sums);
        RequireRows(totals.Count, totals.Weight);
        if (!RowScaling.IsSafe(totals.Squares))
        {
            Sum(default(RowMagnitude), sums);
            RequireFinite(RowMagnitude.Total(sums));
            scaling.Rescale(RowMagnitude.Total(sums));
            RequireFinite(Refresh(sums).Squares);
        }
    }

    /// <summary>Moves the centre of streamed rows by an offset in transformed units.</summary>
    public void Shift(ReadOnlySpan<double> offset)
    {
        scaling.Shift(offset);
        if (Samples.IsSparse)
        {
            sparse.Recenter(scaling.Transform, Arena);
            _ = Count > 0 ? Sparse.Survey(Arena) : default;
        }
    }

    /// <summary>The centre in transformed units.</summary>
    public readonly void TransformedCenter(Span<double> destination) =>
        TensorPrimitives.Multiply(Center, scaling.Transform.Factors[0], destination);

    /// <summary>The centre, if a pass may leave it in the rows; see <see cref="DeferredCenter"/>.</summary>
    /// <param name="needsNorms">
    /// Whether the pass reads the centred rows' lengths, which must then have been kept.
    /// </param>
    public readonly Matrix DeferrableCenter(bool needsNorms) =>
        (!needsNorms || (!cache.Norms.IsEmpty && !IsSingle)) && CanDeferCenter() ? scaling.Transform.Center : default;

    /// <summary>Makes a pass, and leaves in the sums the kernel's total over every process.</summary>
    public void Sum<TKernel>(in TKernel kernel, Matrix sums, bool deferCenter = false, bool inSingles = false)
        where TKernel : unmanaged, IRowKernel
    {
        using Arena.Scope scope = Arena.Open();
        sums.Clear();
        RowTransform transform =
            deferCenter || !Cached.IsEmpty ? scaling.Transform with { IsIdentity = true } : scaling.Transform;
        transform = !inSingles ? transform
            : deferCenter ? transform with { LeavesSingles = true }
            : transform with { Single = SingleTransform.Of(transform, Arena) };
        var reader = new BlockReader(Samples, classes, validate: localCount < 0);
        while (reader.MoveNext())
        {
            RawBlock block = reader.Current;
            sawDoubles |= !block.Rows.IsSingle && block.Rows.Rows > 0;
            block = Cached.IsEmpty ? block : new RawBlock(StridedRows.Of(Cached), block.Weights, block.Labels, 0);
            RowPass.Add(kernel, block, transform, cache.Norms, sums, Arena);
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
        if (!double.IsFinite(result))
        {
            throw RowChecks.BlameCell(Samples, scaling.Transform.FillsMissing, name);
        }
    }

    public readonly void RequireRows(double count, double weight) => RowChecks.RequireRows(count, weight, name);

    private void SurveySparse()
    {
        SurveyTotals totals = Sparse.Survey(Arena);
        RequireRows(totals.Count, totals.Weight);
        if (!RowScaling.IsSafe(totals.Squares))
        {
            RequireFinite(sparse.Magnitude);
            scaling.Rescale(sparse.Magnitude);
            sparse.Scale(Unit);
            totals = Sparse.Survey(Arena);
        }

        (Count, TotalWeight, TotalSquares) = ((long)totals.Count, totals.Weight, totals.WeightedSquares);
    }

    // Shards must agree on what their sums hold, so they never defer. Floats that are widened are copied anyway.
    private readonly bool CanDeferCenter() =>
        scaling is { Transform: { IsIdentity: false, FillsMissing: false }, Unit: 1 }
        && Samples.Scale.IsEmpty
        && Samples.Source is null
        && Samples.Rows.Data.IsSingle == IsSingle
        && Cached.IsEmpty
        && Count > 0
        && !Peers.Exist
        && Vectors.Dot(Center, Center) * TotalWeight
            <= (IsSingle ? FarthestSingleCenter : FarthestDeferredCenter) * TotalSquares;

    // Fills the cache and takes the totals. Without a copy of the rows, the survey itself writes their lengths.
    private SurveyTotals Refresh(Matrix sums)
    {
        RowCache filled = cache;
        scaling.Transform.Apply(Samples.Rows.Data, cache.Rows, cache.Norms);
        cache = Cached.IsEmpty ? default : filled;
        Sum(new RowSurvey(Cached.IsEmpty ? filled.Norms : default), sums);
        cache = filled;
        SurveyTotals totals = RowSurvey.Totals(sums);
        (Count, TotalWeight, TotalSquares) = ((long)totals.Count, totals.Weight, totals.WeightedSquares);
        plainSquares = totals.Squares;
        return totals;
    }
}
