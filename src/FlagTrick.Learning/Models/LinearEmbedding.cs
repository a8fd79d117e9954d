namespace FlagTrick;

/// <summary>
/// A flag in the space of the preprocessed rows. The fast paths check nothing but their result; a row that is
/// extreme, has holes or is not finite falls through to the careful ones.
/// </summary>
internal sealed class LinearEmbedding : Embedding
{
    private LinearDistance? distance;

    /// <param name="flag">The flag and its preprocessing.</param>
    /// <param name="filler">How missing cells are filled; by default from the last level.</param>
    public LinearEmbedding(StoredFlag flag, CellFiller? filler = null)
        : base(flag)
    {
        Filler = filler ?? new RidgeFiller(Basis, null);
        Components = Preprocessing.PullBack(Basis, asDisplacements: false);
        double[] displacements = Preprocessing.PullBack(Basis, asDisplacements: true);
        Double = new(this, Components, displacements);
        Single = new(this, Components, displacements);
    }

    public override bool AcceptsMissing => Filler.ServesHoles;

    /// <summary>It is fitted with the flag's help, so a fitter sets it last, before the model is shared.</summary>
    public CellFiller Filler { get; set; }

    public double[] Components { get; }

    public LinearMap<double> Double { get; }

    public LinearMap<float> Single { get; }

    protected override double StoredValues => AcceptsMissing ? Filler.Flops / 2 : 0;

    public static LinearEmbedding Read(ModelReader reader, StoredFlag flag) =>
        new(
            flag,
            reader.Parts.Contains(BlendedFiller.Part)
                ? BlendedFiller.Read(reader, flag.Preprocessing.Features)
                : RidgeFiller.Read(reader, flag.Basis));

    public override FlagDistance CreateDistance() => distance ??= new LinearDistance(this);

    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        if (!Double.TryTransform(row, coordinates))
        {
            using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
            RequireFinite(
                Double.TryTransform(Complete(row, scratch.Take(row.Length)), coordinates) ? 0 : double.NaN, row);
        }
    }

    public override void Transform(ReadOnlySpan<float> row, Span<float> coordinates)
    {
        if (!Single.TryTransform(row, coordinates))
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
