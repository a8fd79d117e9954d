using FlagTrick.Cli.Reading.Npy;
using FlagTrick.Cli.Reading.Sparse;

namespace FlagTrick.Cli.Reading;

/// <summary>Reads a whole file into a table.</summary>
internal static class TableReader
{
    /// <summary>Reads the file at a path, or <paramref name="standardInput"/>, which stays open, for "-".</summary>
    /// <exception cref="InputException">The file or the options are at fault.</exception>
    public static Table Read(string path, ReadOptions options, Stream standardInput)
    {
        using var context = new ReadContext(path, options);
        try
        {
            Records records = Formats.Open(path, standardInput, context);
            FeaturePlan plan = ColumnSelection.Choose(records.Layout, context);
            Table table =
                (records is NpyRecords array && plan.Targets is [] ? MappedTable.TryCreate(array, plan, context) : null)
                ?? SparseParser.TryCreate(records, plan, context)?.Build(plan)
                ?? new TableBuilder(records, plan, context).Build();
            options.Progress?.Invoke(1);
            return table;
        }
        catch (IOException exception)
        {
            throw context.Unreadable(exception);
        }
        catch (OutOfMemoryException)
        {
            throw context.Error("does not fit in the memory that is free. Choose fewer --columns or fewer rows.");
        }
    }
}
