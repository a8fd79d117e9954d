using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

// Sparse rows. A linear flag serves them in time that follows their entries; any other model makes each row dense.
public sealed partial class FlagModel
{
    private bool AbsentIsMissing => FlagMethod.Of(Method).Has(MethodTraits.AbsentIsMissing);

    /// <summary>
    /// Transforms each sparse row. The destination's length, a multiple of the rows, chooses how many coordinates.
    /// </summary>
    /// <remarks>
    /// An absent cell is 0, or unobserved for a model of completion. The results equal those of dense rows up to
    /// rounding. A model's first sparse call builds a table as large as its basis; later ones allocate nothing. A model
    /// that was just fitted to sparse rows has that table, and builds those for dense rows at its first dense call.
    /// </remarks>
    [OverloadResolutionPriority(-1)]
    public void Transform(SparseView rows, Span<double> coordinates) => TransformSparse(rows, coordinates);

    /// <inheritdoc cref="Transform(SparseView, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Transform(SparseView rows, Span<float> coordinates) => TransformSparse(rows, coordinates);

    /// <summary>Scores each sparse row.</summary>
    /// <inheritdoc cref="Transform(SparseView, Span{double})" path="/remarks"/>
    [OverloadResolutionPriority(-1)]
    public void Score(SparseView rows, Span<double> scores) => ScoreSparse(rows, scores);

    /// <inheritdoc cref="Score(SparseView, Span{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Score(SparseView rows, Span<float> scores) => ScoreSparse(rows, scores);

    /// <summary>
    /// Writes each sparse row whole, with an estimate in every absent cell. A row with no entry is the centre.
    /// </summary>
    [OverloadResolutionPriority(-1)]
    public void Impute(SparseView rows, Span<double> filled)
    {
        RequireSparse(rows, filled.Length, Features);
        for (int row = 0; row < rows.Rows; row++)
        {
            Span<double> cells = filled.Slice(row * Features, Features);
            Impute(Densify(rows, row, cells, absentIsMissing: true), cells);
        }
    }

    private void TransformSparse<T>(SparseView rows, Span<T> results)
        where T : unmanaged, INumberBase<T>
    {
        int width = rows.Rows == 0 ? 1 : results.Length / rows.Rows;
        RequireSparse(rows, results.Length, width);
        RequireShapes(Features, width);
        SparseServer? server = IfItFits(Embedding.Sparse);
        int room = server is null ? Features : 0;
        using var scratch =
            new Scratch<double>(stackalloc double[Scratch<double>.StackLength], Signature.Dimension + room);
        Span<double> coordinates = scratch.Take(Signature.Dimension), cells = scratch.Take(room);
        for (int row = 0; row < rows.Rows; row++)
        {
            if (server is null)
            {
                Transform(Densify(rows, row, cells, AbsentIsMissing), coordinates);
            }

            server?.Transform(rows, row, coordinates);
            Vectors.Convert<double, T>(coordinates[..width], results[(row * width)..]);
        }
    }

    private void ScoreSparse<T>(SparseView rows, Span<T> results)
        where T : unmanaged, INumberBase<T>
    {
        RequireSparse(rows, results.Length, 1);
        SparseServer? server = IfItFits(score.Sparse);
        int room = server is null ? Features : Signature.Dimension;
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], room);
        Span<double> values = scratch.Take(room);
        for (int row = 0; row < rows.Rows; row++)
        {
            results[row] = T.CreateTruncating(
                server?.Measure(rows, row, values, out _) ?? Score(Densify(rows, row, values, AbsentIsMissing)));
        }
    }

    // An input step needs the whole row, and the server must read an absent cell as the method does.
    private SparseServer? IfItFits(SparseServer? server) =>
        steps is null && server?.FillsAbsent == AbsentIsMissing ? server : null;

    private Span<double> Densify(SparseView rows, int row, Span<double> cells, bool absentIsMissing) =>
        SparseServer.Densify(rows, row, cells, absentIsMissing ? Center : default);

    private void RequireSparse(SparseView rows, int length, int width)
    {
        RequireRow(rows.Columns);
        Require.Length(length, (long)rows.Rows * width, "destination", "the same number for each row");
    }
}
