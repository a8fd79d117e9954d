using FlagTrick.Cli.Reading.Sparse;

namespace FlagTrick.Cli.Reading;

/// <summary>Reads every record in one pass, straight into the matrix.</summary>
internal sealed class TableBuilder(Records records, FeaturePlan plan, ReadContext context)
{
    private readonly RowParser parser = new(records, plan, context);
    private readonly LabelList labels = new();
    private readonly SourceLines lines = new();

    public Table Build()
    {
        // A float holds the index of any category exactly.
        Field[] numeric = Array.FindAll(plan.Fields, field => field.Kind is FieldKind.Number or FieldKind.Vector);
        bool isSingle = numeric.Length > 0 && numeric.All(field => records.IsSingle(field.Column.Position));
        var matrix = new Matrix(parser.Width, isSingle);
        try
        {
            double bytes = (records.DeclaredRows ?? 0.0) * matrix.RowBytes;
            if (records is SparseRecords && bytes > context.MaxBytes)
            {
                throw context.Error(
                    $"this run needs dense rows, which would take {Wording.Bytes((long)bytes)}, "
                    + "beyond the memory limit of "
                    + $"{Wording.Bytes(context.MaxBytes)}. Raise it with --max-memory. Without --missing, pca, robust, "
                    + "angular and complete keep the rows sparse.");
            }

            context.CheckSize(records.DeclaredRows ?? 0, bytes);
            matrix.Reserve((int)records.RowsToReserve);
            ReadRows(matrix);
            FaultReport.ThrowIfAny(records, plan, parser, context);
            return Finish(matrix);
        }
        catch
        {
            matrix.Dispose();
            throw;
        }
    }

    private void ReadRows(Matrix matrix)
    {
        double[] room = new double[parser.Width];
        while (records.MoveNext())
        {
            if (records.IsBlank)
            {
                continue;
            }

            // After a fault the rest is only searched for more.
            bool isKept = !parser.HasFault;
            int row = matrix.Rows;
            if (isKept)
            {
                context.CheckSize(row + 1L, ((row + 1.0) * matrix.RowBytes) + labels.Bytes);
                matrix.Resize(row + 1);
                lines.Add(records.Line);
            }

            parser.Read(isKept && !matrix.IsSingle ? matrix.Row<double>(row) : room);
            if (isKept && matrix.IsSingle)
            {
                matrix.Set(row, room);
            }

            if (plan.Label is not null && parser.ReadLabel() is var label && isKept)
            {
                labels.Add(label);
            }
        }
    }

    private Table Finish(Matrix matrix)
    {
        var map = new FeatureMap(plan.Features ?? LeftOut.Conclude(plan, records.Layout, parser.Rows, context));
        if (!map.KeepsOrder || map.Features.Length != matrix.Columns)
        {
            context.CheckColumns(map.Features.Length);
            context.CheckSize(
                matrix.Rows, ((double)matrix.Rows * map.Features.Length * matrix.ElementSize) + labels.Bytes);
            matrix.Rewrite(map.Features.Length, map.Apply);
        }

        var gaps = new Gaps(matrix, map.Features, plan.Finder, context);
        SourceLines kept = gaps.Apply(lines, records.LineNoun, plan.Label is null ? null : labels);
        bool hasTypedCells = records.Layout.FirstRows.Any(row => row.IsTyped.Length > 0);
        var table = new Table(matrix, kept)
        {
            DecimalMark = hasTypedCells ? null : parser.DecimalSymbol,
            FeatureNames = map.Names,
            Inputs = Array.ConvertAll(map.Features, feature => feature.Input),
            MissingMarkers = context.Options.MissingMarkers ?? [],
            HasHeader = records.Layout.HasHeader,
            NamesMatter = records.Layout.NamesMatter || map.Features.Any(feature => feature.Category is not null),
            LineNoun = records.LineNoun,
            Targets = map.Features.Count(feature => plan.Targets.Contains(feature.Field.Column)),
            LabelName = plan.Label?.Name,
            Labels = plan.Label is null ? null : labels.ToArray(matrix.Rows),
        };
        if (plan.Features is null)
        {
            TotalRow.Check(table, parser.TotalLine, context);
        }

        if (!plan.IsExact && !records.Layout.HoldsOnlyNumbers)
        {
            NonMeasurements.Check(table, map.Features, plan, context);
        }

        return table;
    }
}
