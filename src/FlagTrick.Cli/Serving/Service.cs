using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Serving;

internal delegate void RowFunction(ReadOnlySpan<double> row, Span<double> results);

internal delegate void SparseFunction(SparseView row, Span<double> results);

internal delegate void RecordFunction(RecordBatch batch, int record, Span<double> results);

internal delegate void RowWriter(ResultWriter writer, ReadOnlySpan<double> results);

/// <summary>What a command makes of each row.</summary>
/// <param name="Columns">The output's columns.</param>
/// <param name="Width">How many numbers a row's computation gives.</param>
/// <param name="Compute">The computation, which may run on many threads.</param>
/// <param name="Write">Writes a row's cells from those numbers.</param>
internal sealed record Service(ResultColumn[] Columns, int Width, RowFunction Compute, RowWriter Write)
{
    /// <summary>Whether the --label column is copied after the results.</summary>
    public bool CopiesLabel { get; init; }

    /// <summary>The same computation from a row's stored cells alone, if there is one.</summary>
    public SparseFunction? ComputeSparse { get; init; }

    /// <summary>
    /// If set, it replaces the computation. It is given each record once, in order, and so may remember them.
    /// </summary>
    public RecordFunction? Follow { get; init; }

    /// <summary>A service whose results are written as they are.</summary>
    public static Service OfNumbers(IEnumerable<string> names, RowFunction compute)
    {
        ResultColumn[] columns = [.. names.Select(name => new ResultColumn(name))];
        return new(columns, columns.Length, compute, (writer, results) => writer.Numbers(results));
    }

    /// <summary>A service that writes the features again, changed, and then the label.</summary>
    public static Service OfFeatures(RecordStream stream, RowFunction compute)
    {
        ResultKind kind = stream.IsSingle ? ResultKind.Single : ResultKind.Real;
        ResultColumn[] columns = Array.ConvertAll(stream.FeatureNames, name => new ResultColumn(name, kind));
        return new(
            columns, columns.Length, compute, (writer, results) => writer.Numbers(results))
        { CopiesLabel = true };
    }
}
