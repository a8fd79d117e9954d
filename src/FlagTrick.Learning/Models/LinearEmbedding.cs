using System.Numerics;

namespace FlagTrick;

/// <summary>
/// A flag in the space of the preprocessed rows. The fast paths check nothing but their result; a row that is
/// extreme, has holes or is not finite falls through to the careful ones.
/// </summary>
internal class LinearEmbedding : Embedding
{
    private readonly Loan? loan = Recycler.ModelLoan;
    private LinearDistance? distance;

    /// <param name="flag">The flag and its preprocessing.</param>
    /// <param name="filler">How missing cells are filled; by default from the last level.</param>
    /// <param name="defersTables">See <see cref="DefersTables"/>.</param>
    public LinearEmbedding(StoredFlag flag, CellFiller? filler = null, bool defersTables = false)
        : base(flag)
    {
        Filler = filler ?? new RidgeFiller(Basis, null);
        Components = Preprocessing.PullBack(Basis, asDisplacements: false);
        DefersTables = defersTables;
        if (!defersTables)
        {
            (Double, Single) = (Map<double>(), Map<float>());
        }
    }

    public sealed override bool AcceptsMissing => Filler.ServesHoles;

    public sealed override CellFiller Filler { get; }

    public sealed override double[] Components { get; }

    /// <summary>
    /// Whether the tables for dense rows wait for the first one, which a model of sparse rows may never see.
    /// </summary>
    public bool DefersTables { get; }

    public LinearMap<double> Double => field ??= Later(static flag => flag.Map<double>());

    public LinearMap<float> Single => field ??= Later(static flag => flag.Map<float>());

    public override BlockServer<double>? DoubleBlocks => Double.Blocks;

    public override BlockServer<float>? SingleBlocks => Single.Blocks;

    /// <summary>Its tables are built when sparse rows are first served.</summary>
    public override SparseServer? Sparse => field ??= Later(static flag => new SparseServer(flag));

    protected override double StoredValues => AcceptsMissing ? Filler.Flops / 2 : 0;

    private double[] Displacements => field ??= Preprocessing.PullBack(Basis, asDisplacements: true);

    public static LinearEmbedding Read(ModelReader reader, StoredFlag flag) => new(
        flag,
        reader.Parts.Contains(BlendedFiller.Part)
            ? BlendedFiller.Read(reader, flag.Preprocessing.Features)
            : RidgeFiller.Read(reader, flag));

    public override FlagDistance CreateDistance() => distance ??= Later(static flag => new LinearDistance(flag));

    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        if (!Double.TryTransform(row, coordinates))
        {
            using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
            ReadOnlySpan<double> whole = Complete(row, scratch.Take(row.Length));
            RequireFinite(Double.TryTransform(whole, coordinates) ? 0 : double.NaN, row);
        }
    }

    public override void Transform(ReadOnlySpan<float> row, Span<float> coordinates)
    {
        if (!Single.TryTransform(row, coordinates))
        {
            TransformInDoubles(row, coordinates);
        }
    }

    public sealed override void Reconstruct(ReadOnlySpan<double> coordinates, bool reweight, Span<double> row) =>
        Double.Reconstruct(coordinates, reweight, row);

    public sealed override void Reconstruct(ReadOnlySpan<float> coordinates, bool reweight, Span<float> row) =>
        Single.Reconstruct(coordinates, reweight, row);

    public sealed override void Impute(
        CellFiller filler, FillRange? range, ReadOnlySpan<double> row, Span<double> filled)
    {
        if (Preprocessing.Whitens)
        {
            throw new NotSupportedException("A whitened model mixes the features, so it cannot fill missing cells.");
        }

        RequireObserved(row);
        if (filler.TakesRawRows)
        {
            row.CopyTo(filled);
            filler.Fill(filled);
            return;
        }

        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], Double.Stride);
        Span<double> point = scratch.Take(Double.Stride);
        Double.Preprocessor.Apply(row, point);
        filler.Fill(point[..row.Length]);
        for (int feature = 0; feature < row.Length; feature++)
        {
            double fill = Preprocessing.Center[feature] + (point[feature] * Preprocessing.Scale[feature]);
            filled[feature] = double.IsNaN(row[feature]) ? range?.Clamp(fill, feature) ?? fill : row[feature];
        }
    }

    public sealed override double Decompose(ReadOnlySpan<double> row, Span<double> coordinates, out double unit)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], Double.Stride);
        Span<double> point = scratch.Take(Double.Stride);
        Preprocess(row, point, out unit);
        return Double.Decompose(point, coordinates);
    }

    public override EmbeddedRow Describe(Node point, ServingGraph graph)
    {
        Node coordinates = point.Dots(Basis);
        Node projection = (coordinates * Node.Constant(Signature.VectorWeights)).Combine(Basis);
        return new(point, coordinates, (point - projection).Squared().Sum().Root());
    }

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

    /// <summary>Builds a table on this model's own loan, whichever fit happens to ask for it first.</summary>
    public T Later<T>(Func<LinearEmbedding, T> build)
    {
        using Recycler.Scope building = Recycler.BuildOn(loan);
        return build(this);
    }

    private ReadOnlySpan<double> Complete(ReadOnlySpan<double> row, Span<double> room)
    {
        if (!AcceptsMissing)
        {
            return row;
        }

        Impute(Filler, range: null, row, room);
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

    private LinearMap<T> Map<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => new(this, Components, Displacements);
}
