namespace FlagTrick;

// Each batch method gives the bits of its one-row form in the destination's precision, row after row.
public sealed partial class FlagModel
{
    /// <summary>
    /// Transforms each row. The destination's length, a multiple of the rows, chooses how many coordinates.
    /// </summary>
    public void Transform(MatrixView rows, Span<double> coordinates) =>
        Batch.Run(this, rows, coordinates, Batch.Width(rows, coordinates.Length), static (model, row, result) =>
            model.Transform(row, result));

    /// <inheritdoc cref="Transform(MatrixView, Span{double})"/>
    public void Transform(MatrixView rows, Span<float> coordinates) =>
        Batch.Run(this, rows, coordinates, Batch.Width(rows, coordinates.Length), static (model, row, result) =>
            model.Transform(row, result));

    /// <summary>Scores each row.</summary>
    public void Score(MatrixView rows, Span<double> scores) =>
        Batch.Run(this, rows, scores, 1, static (model, row, result) => result[0] = model.Score(row));

    /// <inheritdoc cref="Score(MatrixView, Span{double})"/>
    public void Score(MatrixView rows, Span<float> scores) =>
        Batch.Run(this, rows, scores, 1, static (model, row, result) => result[0] = model.Score(row));

    /// <summary>Reconstructs a row from each row of coordinates.</summary>
    public void Reconstruct(MatrixView coordinates, Span<double> rows) =>
        Batch.Run(this, coordinates, rows, Features, static (model, row, result) => model.Reconstruct(row, result));

    /// <inheritdoc cref="Reconstruct(MatrixView, Span{double})"/>
    public void Reconstruct(MatrixView coordinates, Span<float> rows) =>
        Batch.Run(this, coordinates, rows, Features, static (model, row, result) => model.Reconstruct(row, result));

    /// <summary>Writes each row's reweighted projection.</summary>
    public void Project(MatrixView rows, Span<double> projections) =>
        Batch.Run(this, rows, projections, Features, static (model, row, result) => model.Project(row, result));

    /// <inheritdoc cref="Project(MatrixView, Span{double})"/>
    public void Project(MatrixView rows, Span<float> projections) =>
        Batch.Run(this, rows, projections, Features, static (model, row, result) => model.Project(row, result));
}
