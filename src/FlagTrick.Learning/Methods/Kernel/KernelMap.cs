namespace FlagTrick;

/// <summary>
/// A flag in a kernel's feature space, centred on the landmarks' mean there. A row's coordinates are
/// V'(k(x) - mean k), then whitened by a lower triangular mixing if there is one.
/// </summary>
internal sealed class KernelMap : LandmarkEmbedding
{
    private readonly KernelFunction kernel;
    private readonly double[] coefficients;
    private readonly double[] meanKernel;
    private readonly double[] mixing;
    private readonly VectorTable<double> map;
    private readonly double grandMean;

    public KernelMap(
        StoredFlag flag,
        double[] landmarks,
        double width,
        KernelFunction kernel,
        double[] coefficients,
        double[] meanKernel,
        double[] mixing)
        : base(flag, landmarks, width)
    {
        this.kernel = kernel;
        this.coefficients = coefficients;
        this.meanKernel = meanKernel;
        this.mixing = mixing;
        map = new(coefficients, Signature.Features);
        grandMean = meanKernel.Average();
    }

    public static KernelMap Read(ModelReader reader, StoredFlag flag)
    {
        (int dimension, int count) = (flag.Signature.Dimension, flag.Signature.Features);
        ModelReader.Check(reader.Name<KernelKind>("kernel") != KernelKind.Precomputed, "it lacks a part");
        return new(
            flag,
            reader.Array("landmarks", count, flag.Preprocessing.Features),
            reader.Positive("width"),
            new KernelFunction(
                reader.Name<KernelKind>("kernel"), reader.Integer("degree", 1, KernelFunction.MaxDegree)),
            reader.Array("coefficients", dimension, count),
            reader.Array("mean_kernel", count),
            reader.Has("mixing") ? reader.Array("mixing", dimension, dimension) : []);
    }

    public override FlagDistance CreateDistance() => new KernelDistance(this);

    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        base.Transform(row, coordinates);
        for (int vector = coordinates.Length - 1; vector >= 0 && mixing.Length > 0; vector--)
        {
            double sum = 0;
            for (int earlier = 0; earlier <= vector; earlier++)
            {
                sum += mixing[(vector * Signature.Dimension) + earlier] * coordinates[earlier];
            }

            RequireFinite(sum, row);
            coordinates[vector] = sum;
        }
    }

    /// <returns>The row's squared distance from the landmarks' mean, in the feature space.</returns>
    public override double Embed(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], Landmarks.Stride + map.Stride);
        Span<double> point = scratch.Take(Landmarks.Stride);
        Span<double> padded = scratch.Take(map.Stride);
        Span<double> values = padded[..Landmarks.Count];
        padded[Landmarks.Count..].Clear();
        double own = Place(row, point);
        if (kernel.Kind == KernelKind.Rbf)
        {
            own = 0;
            Landmarks.SquaredDistances(point, values);
        }
        else
        {
            Landmarks.Dots(point, values);
        }

        kernel.Apply(values);
        kernel.Apply(new Span<double>(ref own));
        double total = 0;
        for (int landmark = 0; landmark < values.Length; landmark++)
        {
            total += values[landmark];
            values[landmark] -= meanKernel[landmark];
        }

        map.Dots(padded, coordinates);
        double squared = own - (2 * total / values.Length) + grandMean;
        RequireFinite(squared + Vectors.Dot(coordinates, coordinates), row);
        return squared;
    }

    public override EmbeddedRow Describe(Node point, ServingGraph graph)
    {
        Node placed = point / Width;
        (Node values, Node own) = kernel.Kind == KernelKind.Rbf
            ? (kernel.Describe(placed.SquaredDistances(StoredRows)), (Node)1)
            : (kernel.Describe(placed.Dots(StoredRows)), kernel.Describe(placed.Squared().Sum()));
        Node coordinates = (values - meanKernel).Dots(coefficients);
        Node squared = own - (values.Sum() * (2.0 / meanKernel.Length)) + grandMean;
        Node distance = (squared - (coordinates.Squared() * Node.Constant(Signature.CapturedShares)).Sum()).Root();
        int order = Signature.Dimension;
        Node whitened = mixing.Length == 0
            ? coordinates
            : coordinates.Times(order, (earlier, axis) => earlier <= axis ? mixing[(axis * order) + earlier] : 0);
        return new(point, whitened, distance);
    }

    public override void Write(ModelWriter writer)
    {
        base.Write(writer);
        writer.Name("kernel", kernel.Kind);
        writer.Number("degree", kernel.Degree);
        writer.Array("coefficients", coefficients, Signature.Features);
        writer.Array("mean_kernel", meanKernel);
        if (mixing.Length > 0)
        {
            writer.Array("mixing", mixing, Signature.Dimension);
        }
    }
}
