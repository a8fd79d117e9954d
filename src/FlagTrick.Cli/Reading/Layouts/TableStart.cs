namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>Finds a table's first row beneath titles and export details, without passing over data.</summary>
internal sealed class TableStart
{
    private readonly Sample sample;
    private readonly bool[] isNumeric;

    public TableStart(Sample sample)
    {
        this.sample = sample;
        int[] balance = new int[sample.Width];
        foreach (SampleRow row in sample.Rows.Where(row => row.HasNumber && row.Cells.Length >= sample.Width))
        {
            for (int position = 0; position < balance.Length; position++)
            {
                balance[position] += row.KindAt(position) switch
                {
                    CellKind.Number => 1,
                    CellKind.Word => -1,
                    _ => 0,
                };
            }
        }

        isNumeric = Array.ConvertAll(balance, lead => lead >= 0);
    }

    /// <summary>The index of the sample's row that is the header, or else the first row of data.</summary>
    public int Find()
    {
        List<SampleRow> rows = sample.Rows;
        int data = rows.FindIndex(IsPlainlyData);
        List<SampleRow> above = rows[..Math.Max(data, 0)];

        // The fullest row wins, so that group names above a header are passed over and units below it are not.
        SampleRow? header = above.Where(row => IsNames(row) && Fits(row)).MaxBy(row => row.FilledCount);
        if (header is not null)
        {
            return rows.IndexOf(header);
        }

        // Several names right above the data are a header of the wrong length, which has to be reported.
        if (above is [.., { FilledCount: > 1 } last] && IsNames(last) && sample.Delimiter != ' ')
        {
            return above.Count - 1;
        }

        return above.TakeWhile(IsTitle).Count();
    }

    /// <summary>Whether a row has words where other rows have numbers. A few names may be years or the like.</summary>
    public bool IsNames(SampleRow row)
    {
        if (!row.HasNumber)
        {
            // "a,NA" above "b,2" is data with a gap.
            return row.WordCount > 0 && !HasOnlyGapsForNumbers(row);
        }

        int lead = 0;
        for (int position = 0; position < isNumeric.Length; position++)
        {
            CellKind kind = isNumeric[position] ? row.KindAt(position) : CellKind.Missing;

            // "inf" is as likely to be short for inflation, so the other cells decide.
            kind = kind == CellKind.Number && NumberSyntax.IsInfinity(row[position]) ? CellKind.Missing : kind;
            if (kind == CellKind.Number && !HeaderDetection.IsWhole(row[position]))
            {
                return false;
            }

            lead += kind == CellKind.Word ? 1 : 0;
            lead -= kind == CellKind.Number ? 1 : 0;
        }

        return lead > 0;
    }

    private bool HasOnlyGapsForNumbers(SampleRow row) =>
        row.Cells.Length >= sample.Width
        && isNumeric.Contains(true)
        && isNumeric.Index().All(column => !column.Item || row.KindAt(column.Index) == CellKind.Missing);

    private bool IsPlainlyData(SampleRow row) =>
        row.HasNumber
        && !IsNames(row)
        && (row.Width == sample.UsualWidth || (row.KindAt(0) == CellKind.Number && row.Cells.Length >= sample.Width));

    // R leaves out the name of the first column.
    private bool Fits(SampleRow row) =>
        row.Cells.Length >= sample.Width - 1
        && row.Width <= Math.Max(sample.UsualCellCount, sample.Width)
        && 2 * row.FilledCount >= sample.Width;

    private bool IsTitle(SampleRow row)
    {
        bool isRowOfTable = row.Cells.Length == sample.UsualCellCount && (row.FilledCount > 1 || !isNumeric[0]);
        bool isBrokenData = row.HasNumber && row.WordCount * 2 < row.FilledCount;
        return row.KindAt(0) == CellKind.Word && !isRowOfTable && !isBrokenData;
    }
}
