using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

// Each batch method gives the bits of its one-row form in the destination's precision, row after row.
public sealed partial class FlagModel
{
    /// <summary>
    /// Transforms each row. The destination's length, a multiple of the rows, chooses how many coordinates.
    /// </summary>
    /// <remarks>
    /// A linear model serves the rows as a matrix product. Each row gets the very bits that it would get alone.
    /// </remarks>
    public void Transform(MatrixView rows, Span<double> coordinates) =>
        Serve(rows, coordinates, Batch.Width(rows, coordinates.Length), TransformPart);

    /// <inheritdoc cref="Transform(MatrixView, Span{double})"/>
    public void Transform(MatrixView rows, Span<float> coordinates) =>
        Serve(rows, coordinates, Batch.Width(rows, coordinates.Length), TransformPart);

    /// <summary>Transforms each row on a workspace's threads. The results do not depend on their number.</summary>
    public void Transform(MatrixView rows, Span<double> coordinates, Workspace workspace) =>
        Serve(rows, coordinates, Batch.Width(rows, coordinates.Length), TransformPart, workspace);

    /// <inheritdoc cref="Transform(MatrixView, Span{double}, Workspace)"/>
    public void Transform(MatrixView rows, Span<float> coordinates, Workspace workspace) =>
        Serve(rows, coordinates, Batch.Width(rows, coordinates.Length), TransformPart, workspace);

    /// <summary>Scores each row, with the very bits that it would get alone.</summary>
    public void Score(MatrixView rows, Span<double> scores) => Serve(rows, scores, 1, ScorePart);

    /// <inheritdoc cref="Score(MatrixView, Span{double})"/>
    public void Score(MatrixView rows, Span<float> scores) => Serve(rows, scores, 1, ScorePart);

    /// <summary>Scores each row on a workspace's threads. The results do not depend on their number.</summary>
    public void Score(MatrixView rows, Span<double> scores, Workspace workspace) =>
        Serve(rows, scores, 1, ScorePart, workspace);

    /// <inheritdoc cref="Score(MatrixView, Span{double}, Workspace)"/>
    public void Score(MatrixView rows, Span<float> scores, Workspace workspace) =>
        Serve(rows, scores, 1, ScorePart, workspace);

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

    /// <summary>Writes each feature's share of each row's score.</summary>
    [OverloadResolutionPriority(-1)]
    public void Explain(MatrixView rows, Span<double> shares) =>
        Batch.Run(this, rows, shares, Features, static (model, row, result) => model.Explain(row, result));

    /// <inheritdoc cref="Explain(MatrixView, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Explain(MatrixView rows, Span<float> shares) =>
        Batch.Run(this, rows, shares, Features, static (model, row, result) => model.Explain(row, result));

    /// <summary>Writes each row with its missing cells filled in.</summary>
    [OverloadResolutionPriority(-1)]
    public void Impute(MatrixView rows, Span<double> filled) =>
        Batch.Run(this, rows, filled, Features, static (model, row, result) => model.Impute(row, result));

    /// <inheritdoc cref="Impute(MatrixView, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Impute(MatrixView rows, Span<float> filled) =>
        Batch.Run(this, rows, filled, Features, static (model, row, result) => model.Impute(row, result));

    /// <summary>Writes each row with its corrupted and missing cells replaced.</summary>
    [OverloadResolutionPriority(-1)]
    public void Repair(MatrixView rows, Span<double> repaired) =>
        Batch.Run(this, rows, repaired, Features, static (model, row, result) => model.Repair(row, result));

    /// <inheritdoc cref="Repair(MatrixView, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Repair(MatrixView rows, Span<float> repaired) =>
        Batch.Run(this, rows, repaired, Features, static (model, row, result) => model.Repair(row, result));

    /// <summary>Predicts each row's second view.</summary>
    [OverloadResolutionPriority(-1)]
    public void PredictTarget(MatrixView rows, Span<double> targets, int? dimension = null) => Batch.Run(
        (Model: this, dimension),
        rows,
        targets,
        RequireTarget().Targets,
        static (call, row, result) => call.Model.PredictTarget(row, result, call.dimension));

    /// <inheritdoc cref="PredictTarget(MatrixView, Span{double}, int?)"/>
    [OverloadResolutionPriority(-1)]
    public void PredictTarget(MatrixView rows, Span<float> targets, int? dimension = null) => Batch.Run(
        (Model: this, dimension),
        rows,
        targets,
        RequireTarget().Targets,
        static (call, row, result) => call.Model.PredictTarget(row, result, call.dimension));

    /// <summary>Writes each row's cluster.</summary>
    [OverloadResolutionPriority(-1)]
    public void AssignCluster(MatrixView rows, Span<int> labels)
    {
        Require.Length(labels.Length, rows.Rows, nameof(labels), "one for each row");
        for (int row = 0; row < rows.Rows; row++)
        {
            double label = 0;
            Batch.Loop(
                this, rows.Data.Slice(row, 1), new Span<double>(ref label), row, static (model, cells, result) =>
                    result[0] = model.AssignCluster(cells));
            labels[row] = (int)label;
        }
    }

    internal static void TransformPart(FlagModel model, StridedRows rows, Span<double> results, int firstRow) =>
        model.ServePart(
            model.Embedding.DoubleBlocks,
            rows,
            results,
            firstRow,
            static (model, row, result) => model.Transform(row, result));

    internal static void TransformPart(FlagModel model, StridedRows rows, Span<float> results, int firstRow) =>
        model.ServePart(
            model.Embedding.SingleBlocks,
            rows,
            results,
            firstRow,
            static (model, row, result) => model.Transform(row, result));

    internal static void ScorePart(FlagModel model, StridedRows rows, Span<double> results, int firstRow) =>
        model.ServePart(
            model.score.DoubleBlocks,
            rows,
            results,
            firstRow,
            static (model, row, result) => result[0] = model.Score(row));

    internal static void ScorePart(FlagModel model, StridedRows rows, Span<float> results, int firstRow) =>
        model.ServePart(
            model.score.SingleBlocks,
            rows,
            results,
            firstRow,
            static (model, row, result) => result[0] = model.Score(row));

    // Wrong shapes go one by one too, so that the one-row form refuses them.
    private void ServePart<T>(
        BlockServer<T>? blocks,
        StridedRows rows,
        Span<T> results,
        int firstRow,
        Action<FlagModel, ReadOnlySpan<T>, Span<T>> serveOne)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (blocks is not null && steps is null && rows.Rows >= BlockServer<T>.FewestRows && rows.Columns == Features
            && results.Length / rows.Rows is > 0 and int width && width <= Signature.Dimension)
        {
            blocks.Serve(this, rows, results, firstRow, serveOne);
        }
        else
        {
            Batch.Loop(this, rows, results, firstRow, serveOne);
        }
    }

    private void Serve<T>(MatrixView rows, Span<T> results, int width, RowWork<FlagModel, T> work)
    {
        Batch.RequireRoom(rows, results, width);
        work(this, rows.Data, results, 0);
    }

    private void Serve<T>(MatrixView rows, Span<T> results, int width, RowWork<FlagModel, T> work, Workspace workspace)
        where T : unmanaged
    {
        using Call call = Call.Begin(workspace);
        Batch.RequireRoom(rows, results, width);
        RowSplit.Run(this, rows.Data, results, Embedding.FlopsPerRow, work, call.Arena);
    }
}
