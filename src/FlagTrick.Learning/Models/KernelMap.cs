namespace FlagTrick;

/// <summary>
/// A flag in a kernel's feature space, centred on the landmarks' mean there. A row's coordinates are
/// V'(k(x) - mean k), then whitened by a lower triangular mixing if there is one. Its score is its distance from
/// the flag in the feature space.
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
        Signature signature,
        Preprocessing preprocessing,
        double[] basis,
        double[] landmarks,
        double width,
        KernelFunction kernel,
        double[] coefficients,
        double[] meanKernel,
        double[] mixing)
        : base(signature, preprocessing, basis, landmarks, width)
    {
        this.kernel = kernel;
        this.coefficients = coefficients;
        this.meanKernel = meanKernel;
        this.mixing = mixing;
        map = new(coefficients, signature.Features);
        grandMean = meanKernel.Average();
    }

    public static KernelMap Read(
        ModelReader reader, Signature signature, Preprocessing preprocessing, double[] basis) =>
        new(
            signature,
            preprocessing,
            basis,
            reader.Array("landmarks", signature.Features, preprocessing.Features),
            reader.Positive("width"),
            new KernelFunction(
                reader.Name<KernelKind>("kernel"), reader.Integer("degree", 1, KernelFunction.MaxDegree)),
            reader.Array("coefficients", signature.Dimension, signature.Features),
            reader.Array("mean_kernel", signature.Features),
            reader.Has("mixing") ? reader.Array("mixing", signature.Dimension, signature.Dimension) : []);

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

    public override double Measure(ReadOnlySpan<double> row, Span<double> coordinates, out double length)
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
        length = Math.Sqrt(Math.Max(squared, 0));
        for (int vector = 0; vector < coordinates.Length; vector++)
        {
            double weight = Signature.VectorWeights[vector];
            squared -= weight * (2 - weight) * coordinates[vector] * coordinates[vector];
        }

        RequireFinite(squared, row);
        return Math.Sqrt(Math.Max(squared, 0));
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
