namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>Reads only the stored cells of a sparse file, so that time and memory follow their number.</summary>
internal sealed class SparseParser
{
    /// <summary>A smaller table is made dense, as is one with this share of its cells stored.</summary>
    private const double MostDenseCells = 1 << 20, DenseShare = 0.25;

    private readonly SparseRecords records;
    private readonly ReadContext context;
    private readonly Feature[] features;

    /// <summary>For each of the file's columns, its feature or -1.</summary>
    private readonly int[] places;

    private SparseParser(SparseRecords records, Feature[] features, ReadContext context)
    {
        (this.records, this.features, this.context) = (records, features, context);
        places = new int[records.Layout.Columns.Length];
        Array.Fill(places, -1);
        for (int feature = 0; feature < features.Length; feature++)
        {
            places[features[feature].Field.Column.Position] = feature;
        }
    }

    /// <summary>Null if the file or the options call for dense rows.</summary>
    public static SparseParser? TryCreate(Records records, FeaturePlan plan, ReadContext context)
    {
        ReadOptions options = context.Options;
        if (records is not SparseRecords sparse || !options.KeepsSparse
            || options.Missing is MissingPolicy.Drop or MissingPolicy.Mean
            || plan.Fields.Any(field => field.MustBeNumeric && field.Kind != FieldKind.Number))
        {
            return null;
        }

        Feature[] features =
            plan.Features ?? [.. plan.Fields.Where(field => field.MustBeNumeric).SelectMany(Feature.Of)];

        // If the file does not declare its row count, a few thousand rows are assumed.
        double cells = (sparse.DeclaredRows ?? 4096.0) * features.Length;
        bool isLarge = cells > MostDenseCells && sparse.Entries < DenseShare * cells;
        return features.Length > 0 && (isLarge || options.AbsentIsMissing) ? new(sparse, features, context) : null;
    }

    public SparseMatrix CreateMatrix() => new(features.Length, records.Absent);

    /// <summary>Adds the current record's entries to the matrix's last row.</summary>
    public void Read(SparseMatrix matrix)
    {
        foreach (int position in records.Stored)
        {
            double value = context.Markers.Match(records[position]) ? double.NaN : records[position];
            if (places[position] < 0 || (double.IsNaN(value) && context.Options.AbsentIsMissing))
            {
                continue;
            }

            matrix.Add(places[position], double.IsFinite(value) ? value : throw context.Error(
                $"{records.LineNoun} {records.Line}",
                records.Layout.Columns[position],
                double.IsNaN(value)
                    ? "the value is missing. Remove its entry, which makes it 0."
                    : "the value is infinite."));
        }
    }

    public Table Build(FeaturePlan plan)
    {
        (SparseMatrix matrix, LabelList labels, SourceLines lines) = (CreateMatrix(), new(), new());
        var parser = new RowParser(records, plan with { Fields = [] }, context);
        while (records.MoveNext())
        {
            context.CheckSize(matrix.Rows + 1L, matrix.Bytes + labels.Bytes);
            Read(matrix);
            matrix.EndRow();
            lines.Add(records.Line);
            if (plan.Label is not null)
            {
                labels.Add(parser.ReadLabel());
            }
        }

        FaultReport.ThrowIfAny(records, plan, parser, context);
        return new Table(matrix, lines)
        {
            FeatureNames = Array.ConvertAll(features, feature => feature.Name),
            MissingMarkers = context.Options.MissingMarkers ?? [],
            HasHeader = false,
            NamesMatter = records.Layout.NamesMatter,
            LineNoun = records.LineNoun,
            LabelName = plan.Label?.Name,
            Labels = plan.Label is null ? null : labels.ToArray(matrix.Rows),
        };
    }
}
