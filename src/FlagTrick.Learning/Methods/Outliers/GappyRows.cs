namespace FlagTrick;

/// <summary>Whole copies of a detector's sample, for the parts of its fit that cannot take a gap.</summary>
internal static class GappyRows
{
    /// <summary>The rows that have a value. Every column must have one too.</summary>
    public static RowSample WithValues(RowSample sample, Arena arena)
    {
        RowSample kept = sample.Partition(row => !TensorPrimitives.IsNaNAll<double>(sample.Rows[row]));
        using Arena.Scope scope = arena.Open();
        _ = new ObservedCells(kept.Samples, arena);
        return kept with { IsPartial = sample.IsPartial };
    }

    /// <summary>A copy in the caller's arena scope, filled by an earlier detector, or else with medians.</summary>
    public static RowSample Fill(RowSample sample, LinearEmbedding? earlier, Arena arena)
    {
        Matrix rows = arena.Copy(sample.Rows);
        for (int row = 0; earlier is not null && row < rows.Rows; row++)
        {
            Cutoff.Check((long)earlier.Basis.Length * earlier.Signature.Dimension / 8);
            if (TensorPrimitives.IsNaNAny<double>(rows[row]))
            {
                earlier.Impute(earlier.Filler, range: null, sample.Rows[row], rows[row]);
            }
        }

        for (int feature = 0; earlier is null && feature < rows.Columns; feature++)
        {
            using Arena.Scope scope = arena.Open();
            double median = Column.Of(rows, feature, sample.WeightSpan, arena) is { Count: > 0 } column
                ? column.Median(arena)
                : 0;
            for (int row = 0; row < rows.Rows; row++)
            {
                rows[row, feature] = double.IsNaN(rows[row, feature]) ? median : rows[row, feature];
            }
        }

        return sample with { Rows = rows };
    }
}
