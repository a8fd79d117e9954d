namespace FlagTrick;

/// <summary>
/// A flag in the space of the preprocessed rows. The fast paths check nothing but their result; a row that is
/// extreme, has holes or is not finite falls through to the careful ones.
/// </summary>
internal sealed class LinearEmbedding : Embedding
{
    private readonly bool repairs;
    private LinearDistance? distance;

    /// <param name="flag">The flag and its preprocessing.</param>
    /// <param name="filler">How missing cells are filled; by default from the last level.</param>
    /// <param name="defersTables">See <see cref="DefersTables"/>.</param>
    public LinearEmbedding(StoredFlag flag, CellFiller? filler = null, bool defersTables = false)
        : base(flag)
    {
        Filler = filler ?? new RidgeFiller(Basis, null);
        repairs = filler is CellRepairer;
        Components = Preprocessing.PullBack(Basis, asDisplacements: false);
        DefersTables = defersTables;
        _ = defersTables ? default : (Double, Single);
    }

    public override bool AcceptsMissing => Filler.ServesHoles;

    /// <summary>It is fitted with the flag's help, so a fitter sets it last, before the model is shared.</summary>
    public CellFiller Filler { get; set; }

    public double[] Components { get; }

    /// <summary>
    /// Whether the tables for dense rows wait for the first one, which a model of sparse rows may never see.
    /// </summary>
    public bool DefersTables { get; }

    public LinearMap<double> Double => field ??= new(this, Components, Displacements);

    public LinearMap<float> Single => field ??= new(this, Components, Displacements);

    /// <summary>Its tables are built when sparse rows are first served.</summary>
    public SparseServer Sparse => field ??= new SparseServer(this);

    /// <summary>Whether a row's coordinates are a product with the row itself, and not with its repair.</summary>
    public bool IsPlainProduct => !repairs;

    protected override double StoredValues => AcceptsMissing ? Filler.Flops / 2 : 0;

    private double[] Displacements => field ??= Preprocessing.PullBack(Basis, asDisplacements: true);

    public static LinearEmbedding Read(ModelReader reader, StoredFlag flag) =>
        new(
            flag,
            reader.Parts.Contains(BlendedFiller.Part) ? BlendedFiller.Read(reader, flag.Preprocessing.Features)
            : reader.Parts.Contains(CellRepairer.Part) ? CellRepairer.Read(reader, flag)
            : RidgeFiller.Read(reader, flag));

    public override FlagDistance CreateDistance() => distance ??= new LinearDistance(this);

    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        if (repairs || !Double.TryTransform(row, coordinates))
        {
            using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
            Span<double> room = scratch.Take(row.Length);
            _ = repairs ? Repair(row, room) : 0;
            ReadOnlySpan<double> whole = repairs ? room : Complete(row, room);
            RequireFinite(Double.TryTransform(whole, coordinates) ? 0 : double.NaN, row);
        }
    }

    public override void Transform(ReadOnlySpan<float> row, Span<float> coordinates)
    {
        if (repairs || !Single.TryTransform(row, coordinates))
        {
            base.Transform(row, coordinates);
        }
    }

    /// <summary>Copies a row, with each NaN replaced by an estimate from the other cells.</summary>
    public void Impute(ReadOnlySpan<double> row, Span<double> filled)
    {
        if (Preprocessing.Whitens)
        {
            throw new NotSupportedException("A whitened model mixes the features, so it cannot fill missing cells.");
        }

        RequireObserved(row);
        if (Filler.TakesRawRows)
        {
            row.CopyTo(filled);
            Filler.Fill(filled);
            return;
        }

        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], Double.Stride);
        Span<double> point = scratch.Take(Double.Stride);
        Double.Preprocessor.Apply(row, point);
        Filler.Fill(point[..row.Length]);
        for (int feature = 0; feature < row.Length; feature++)
        {
            filled[feature] = double.IsNaN(row[feature])
                ? Preprocessing.Center[feature] + (point[feature] * Preprocessing.Scale[feature])
                : row[feature];
        }
    }

    /// <summary>Copies a row with its corrupted and missing cells replaced, and returns how many those were.</summary>
    public int Repair(ReadOnlySpan<double> row, Span<double> repaired)
    {
        RequireObserved(row);
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], 2 * Double.Stride);
        Span<double> point = scratch.Take(Double.Stride), fit = scratch.Take(Double.Stride)[..row.Length];
        Double.Preprocessor.Apply(row, point);
        ((CellRepairer)Filler).Judge(point[..row.Length], fit);
        int count = 0;
        for (int feature = 0; feature < row.Length; feature++)
        {
            bool isSound = !double.IsNaN(point[feature]);
            repaired[feature] =
                isSound ? row[feature] : Preprocessing.Center[feature] + (fit[feature] * Preprocessing.Scale[feature]);
            count += isSound ? 0 : 1;
        }

        return count;
    }

    public override void Write(ModelWriter writer) => Filler.Write(writer);

    /// <summary>Refuses a row that has an infinity, or nothing but holes.</summary>
    public static void RequireObserved(ReadOnlySpan<double> row)
    {
        bool any = false;
        for (int index = 0; index < row.Length; index++)
        {
            any |= !double.IsNaN(row[index]);
            if (double.IsInfinity(row[index]))
            {
                throw Require.Error(
                    nameof(row),
                    $"{nameof(row)} holds {row[index]} at index {index}; every value must be finite, or NaN if missing."
                );
            }
        }

        if (!any)
        {
            throw Require.Error(nameof(row), $"{nameof(row)} has no observed cell.");
        }
    }

    private ReadOnlySpan<double> Complete(ReadOnlySpan<double> row, Span<double> room)
    {
        if (!AcceptsMissing)
        {
            return row;
        }

        Impute(row, room);
        return room;
    }

    /// <summary>Leaves unit times the preprocessed row, and returns that one's squared length.</summary>
    public double Preprocess(ReadOnlySpan<double> row, Span<double> point, out double unit)
    {
        unit = 1;
        double squared = Double.Preprocessor.Apply(row, point);
        if (LinearMap<double>.IsInRange(squared))
        {
            return squared;
        }

        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
        ReadOnlySpan<double> whole = Complete(row, scratch.Take(row.Length));
        Double.Preprocessor.Apply(whole, point);
        double largest = Vectors.MaxAbs(point);
        RequireFinite(largest, whole);
        unit = Rounding.UnitScale(largest);
        squared = 0;
        foreach (ref double value in point)
        {
            value *= unit;
            squared += value * value;
        }

        return squared;
    }
}
