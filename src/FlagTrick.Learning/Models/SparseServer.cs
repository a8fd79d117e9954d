using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Serves a linear model's sparse rows in time proportional to their entries. The centre is subtracted from a row's
/// products instead of its cells; where that would lose too many digits, the row is made dense.
/// </summary>
internal sealed class SparseServer
{
    /// <summary>A result below this share of the terms that gave it has lost six digits.</summary>
    private const double Cancellation = 1e-6;

    private readonly LinearEmbedding embedding;
    private readonly int dimension;

    /// <summary>The components by feature, and minus each one's product with the centre.</summary>
    private readonly AlignedArray<double> table;
    private readonly double[] start;
    private readonly double centerSquares;

    /// <summary>Side by side, so that an entry fetches one cache line for both.</summary>
    private readonly (double Center, double Factor)[] scaling;

    /// <summary>Set if absent cells are filled from some factors. Those are by feature, and then as products.</summary>
    private readonly double? ridge;
    private readonly double[] factors = [], factorProducts = [];

    public SparseServer(LinearEmbedding embedding)
    {
        this.embedding = embedding;
        Preprocessing preprocessing = embedding.Preprocessing;
        (dimension, int features) = (embedding.Signature.Dimension, preprocessing.Features);
        table = new(checked(features * Simd.Pad(dimension)));
        ByFeature(embedding.Components, features, table.Span);
        start = new double[Simd.Pad(dimension)];
        for (int axis = 0; axis < dimension; axis++)
        {
            start[axis] = -Vectors.Dot(embedding.Components.AsSpan(axis * features, features), preprocessing.Center);
        }

        scaling = new (double, double)[features];
        for (int feature = 0; feature < features; feature++)
        {
            double factor = 1 / preprocessing.Scale[feature], center = preprocessing.Center[feature];
            scaling[feature] = (center, factor);
            centerSquares += center * factor * (center * factor);
        }

        if (embedding.AcceptsMissing && embedding.Filler.Regression is (double[] own, double penalty))
        {
            (ridge, factors, factorProducts) =
                (penalty, new double[table.Span.Length], new double[2 * dimension * dimension]);
            ByFeature(own, features, factors);
            for (int index = 0; index < factorProducts.Length; index++)
            {
                (int left, int right) = Math.DivRem(index, dimension);
                double[] vectors = left < dimension ? embedding.Basis : own;
                factorProducts[index] = Vectors.Dot(
                    vectors.AsSpan(left % dimension * features, features),
                    own.AsSpan(right * features, features));
            }
        }
    }

    /// <summary>Whether it fills a row's absent cells itself, as a model of completion needs.</summary>
    public bool FillsAbsent => ridge is not null;

    /// <summary>Writes all of a row's coordinates.</summary>
    public void Transform(SparseView rows, int row, Span<double> coordinates)
    {
        if (!(Project(rows, row, coordinates, out double terms) >= Cancellation * terms))
        {
            using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], rows.Columns);
            embedding.Transform(Dense(rows, row, scratch.Take(rows.Columns)), coordinates);
        }
    }

    /// <inheritdoc cref="FlagDistance.Measure"/>
    public double Measure(SparseView rows, int row, Span<double> coordinates, out double length)
    {
        double squared = Project(rows, row, coordinates, out double terms);
        double score = FlagDistance.FromCoordinates(embedding.Signature, squared, coordinates);
        length = Math.Sqrt(squared);
        if (!embedding.Preprocessing.Whitens && score * score >= Cancellation * terms)
        {
            return score;
        }

        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], rows.Columns);
        return embedding.CreateDistance()
            .Measure(Dense(rows, row, scratch.Take(rows.Columns)), coordinates, out length);
    }

    /// <summary>
    /// Writes a row with all its cells. Given a centre, absent cells are NaN, and an empty row is that centre.
    /// </summary>
    public static Span<double> Densify(SparseView rows, int row, Span<double> cells, ReadOnlySpan<double> center)
    {
        rows.CopyRow(row, cells, absentIsMissing: !center.IsEmpty);
        if (!center.IsEmpty && TensorPrimitives.IsNaNAll<double>(cells))
        {
            center.CopyTo(cells);
        }

        return cells;
    }

    private Span<double> Dense(SparseView rows, int row, Span<double> cells) =>
        Densify(rows, row, cells, FillsAbsent ? embedding.Preprocessing.Center : default);

    [MethodImpl(Hot.Kernel)]
    private static void ByFeature(double[] vectors, int features, Span<double> table)
    {
        int stride = table.Length / features, count = vectors.Length / features;
        for (int feature = 0; feature < features; feature++)
        {
            for (int axis = 0; axis < count; axis++)
            {
                table[(feature * stride) + axis] = vectors[(axis * features) + feature];
            }
        }
    }

    /// <summary>
    /// Returns the scaled row's squared length. <paramref name="terms"/> is the size of the terms that gave it, which
    /// shows cancellation, or NaN if that is out of range.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    private double Project(SparseView rows, int row, Span<double> coordinates, out double terms)
    {
        int count = rows.EntriesOf(row);
        using var integers = new Scratch<int>(stackalloc int[Scratch<int>.StackLength], count);
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], count + start.Length);
        Span<int> columns = integers.Take(count);
        Span<double> values = scratch.Take(count), products = scratch.Take(start.Length);
        count = rows.CopyRow(row, columns, values, FillsAbsent);
        double squared = FillsAbsent
            ? ProjectFilled(columns[..count], values[..count], products, out terms)
            : ProjectZeros(columns[..count], values[..count], products, out terms);
        products[..dimension].CopyTo(coordinates);
        terms = LinearMap<double>.IsInRange(terms) ? terms : double.NaN;
        return squared;
    }

    [MethodImpl(Hot.Kernel)]
    private double ProjectZeros(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Span<double> products, out double terms)
    {
        (double stored, double replaced) = (0, 0);
        for (int entry = 0; entry < columns.Length; entry++)
        {
            (double offset, double factor) = scaling[columns[entry]];
            double value = (values[entry] - offset) * factor;
            stored += value * value;
            replaced += offset * factor * (offset * factor);
        }

        start.CopyTo(products);
        SparseTiles.Multiply(columns, values, table.Span, products);
        terms = stored + centerSquares;
        return stored + (centerSquares - replaced);
    }

    // The filled row is W z, plus the residuals in the observed cells.
    [MethodImpl(Hot.Kernel)]
    private double ProjectFilled(
        ReadOnlySpan<int> columns, Span<double> values, Span<double> products, out double terms)
    {
        (double[] center, double[] scale) = (embedding.Preprocessing.Center, embedding.Preprocessing.Scale);
        int room = ObservedRow.FitLength(dimension);
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], dimension + room);
        Span<double> amounts = scratch.Take(dimension);
        for (int entry = 0; entry < columns.Length; entry++)
        {
            values[entry] = (values[entry] - center[columns[entry]]) / scale[columns[entry]];
        }

        ObservedRow.Fit(columns, values, factors, ridge!.Value, amounts, scratch.Take(room));
        products.Clear();
        double squared = 0;
        for (int axis = 0; axis < dimension; axis++)
        {
            products[axis] = Vectors.Dot(factorProducts.AsSpan(axis * dimension, dimension), amounts);
            squared += amounts[axis]
                * Vectors.Dot(factorProducts.AsSpan((dimension + axis) * dimension, dimension), amounts);
        }

        terms = squared;
        for (int entry = 0; entry < columns.Length; entry++)
        {
            double fit = Vectors.Dot(factors.AsSpan(columns[entry] * start.Length, dimension), amounts);
            squared += (values[entry] - fit) * (values[entry] + fit);
            terms += values[entry] * values[entry];
            values[entry] = (values[entry] - fit) * scale[columns[entry]];
        }

        SparseTiles.Multiply(columns, values, table.Span, products);
        return squared;
    }
}
