namespace FlagTrick;

/// <summary>A model that compares each row with stored ones. Both are measured in units of a width.</summary>
internal abstract class LandmarkEmbedding(
    Signature signature, Preprocessing preprocessing, double[] basis, double[] landmarks, double width)
    : Embedding(signature, preprocessing, basis)
{
    private readonly RowPreprocessor<double> preprocessor = new(preprocessing);

    protected VectorTable<double> Landmarks { get; } = new(landmarks, preprocessing.Features);

    protected double Width => width;

    protected override double StoredValues => Landmarks.Count * (Landmarks.Stride + 8.0);

    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], Signature.Dimension);
        Span<double> all = scratch.Take(Signature.Dimension);
        Measure(row, all, out _);
        all[..coordinates.Length].CopyTo(coordinates);
    }

    public override void Write(ModelWriter writer)
    {
        writer.Number("width", width);
        writer.Array("landmarks", landmarks, Preprocessing.Features);
    }

    /// <summary>Writes the padded row in the landmarks' space, and returns its squared length.</summary>
    protected double Place(ReadOnlySpan<double> row, Span<double> point)
    {
        preprocessor.Apply(row, point);
        double squared = 0;
        foreach (ref double value in point)
        {
            value /= width;
            squared += value * value;
        }

        RequireFinite(squared, row);
        return squared;
    }
}
