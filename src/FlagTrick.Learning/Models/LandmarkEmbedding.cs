namespace FlagTrick;

/// <summary>A model that compares each row with stored ones. Both are measured in units of a width.</summary>
internal abstract class LandmarkEmbedding(StoredFlag flag, double[] landmarks, double width) : Embedding(flag)
{
    private readonly RowPreprocessor<double> preprocessor = new(flag.Preprocessing);

    protected VectorTable<double> Landmarks { get; } = new(landmarks, flag.Preprocessing.Features);

    protected double[] StoredRows => landmarks;

    protected double Width => width;

    protected override double StoredValues => Landmarks.Count * (Landmarks.Stride + 8.0);

    /// <summary>Writes every coordinate, and returns what the model's score needs of the comparison.</summary>
    public abstract double Embed(ReadOnlySpan<double> row, Span<double> coordinates);

    public override void Transform(ReadOnlySpan<double> row, Span<double> coordinates)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], Signature.Dimension);
        Span<double> all = scratch.Take(Signature.Dimension);
        Embed(row, all);
        all[..coordinates.Length].CopyTo(coordinates);
    }

    /// <summary>Rows in the form in which the landmarks are stored.</summary>
    public double[] Place(MatrixView rows)
    {
        double[] placed = GC.AllocateUninitializedArray<double>(checked(rows.Rows * rows.Columns));
        (double[] cells, double[] point) = (new double[rows.Columns], new double[Landmarks.Stride]);
        for (int row = 0; row < rows.Rows; row++)
        {
            rows.Data.CopyRow(row, cells);
            preprocessor.Apply(cells, point);
            Span<double> own = placed.AsSpan(row * cells.Length, cells.Length);
            Vectors.Scale(point.AsSpan(0, cells.Length), 1 / width, own);
            if (!double.IsFinite(Vectors.Dot(own, own)))
            {
                Require.Finite(rows.Slice(row, 1), "samples", row);
                RequireFinite(double.NaN, cells);
            }
        }

        return placed;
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
