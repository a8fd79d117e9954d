using System.Numerics.Tensors;

namespace FlagTrick.Cli.Reading.Npy;

/// <summary>Uses a .npy file in place, where nothing in it has to be changed or reported.</summary>
internal static class MappedTable
{
    /// <summary>Returns null if the file must be read row by row instead.</summary>
    public static Table? TryCreate(NpyRecords array, FeaturePlan plan, ReadContext context)
    {
        int first = plan.Fields[0].Column.Position;
        bool isRange = plan.Fields.Index().All(
            field => field.Item.Kind == FieldKind.Number && field.Item.Column.Position == first + field.Index);
        if (!isRange || !context.Markers.IsEmpty || array.TryMap(first, plan.Fields.Length) is not { } matrix)
        {
            return null;
        }

        Table? table = null;
        try
        {
            using Matrix? labels = plan.Label is null ? null : array.TryMap(plan.Label.Position, 1);
            if (IsClean(matrix, context.Options.Missing == MissingPolicy.Keep, context)
                && (labels is null || IsClean(labels, allowsGaps: false, context)))
            {
                table = new Table(matrix, SourceLines.Counting(matrix.Rows))
                {
                    FeatureNames = [.. plan.Fields.Select(field => field.Column.Name)],
                    HasHeader = false,
                    LineNoun = array.LineNoun,
                    LabelName = plan.Label?.Name,
                    Labels = labels is null ? null : ReadLabels(labels, array, context),
                };
            }

            return table;
        }
        finally
        {
            if (table is null)
            {
                matrix.Dispose();
            }
        }
    }

    private static string[] ReadLabels(Matrix column, NpyRecords array, ReadContext context)
    {
        var labels = new LabelList();
        for (int row = 0; row < column.Rows; row++)
        {
            context.Options.Cancellation.ThrowIfCancellationRequested();
            labels.Add(array.ToLabel(column.Row<byte>(row)));
            context.CheckSize(column.Rows, labels.Bytes);
        }

        return labels.ToArray(column.Rows);
    }

    // This scan is what reads the file from the disk.
    private static bool IsClean(Matrix matrix, bool allowsGaps, ReadContext context)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            if (row % 1024 == 0)
            {
                context.Options.Cancellation.ThrowIfCancellationRequested();
                context.Options.Progress?.Invoke((double)row / matrix.Rows);
            }

            if (!matrix.IsFinite(row) && (!allowsGaps || HasInfinity(matrix, row)))
            {
                return false;
            }
        }

        return true;
    }

    private static bool HasInfinity(Matrix matrix, int row) => matrix.IsSingle
        ? TensorPrimitives.IsInfinityAny<float>(matrix.Row<float>(row))
        : TensorPrimitives.IsInfinityAny<double>(matrix.Row<double>(row));
}
