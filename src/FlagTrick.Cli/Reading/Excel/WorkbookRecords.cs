using System.IO.Compression;

namespace FlagTrick.Cli.Reading.Excel;

/// <summary>One sheet of an .xlsx workbook. A line is the row's number as Excel shows it.</summary>
internal sealed class WorkbookRecords : TypedRecords
{
    private const string Format = "workbook";

    /// <summary>A sheet of names and values, with no more rows of numbers than this, is a cover.</summary>
    private const int CoverRows = 20;

    private readonly IEnumerator<TypedRow> rows;
    private readonly Queue<Merge> merges;
    private readonly List<Merge> open = [];
    private readonly HashSet<string> advised = [];
    private readonly Notes notes;
    private TypedRow? waiting;
    private long line, lastChecked;

    public WorkbookRecords(ZipArchiveEntry[] files, ReadContext context)
        : base(context)
    {
        Sheet sheet = context.Parse(Format, () => Choose(new Workbook(files, context)));
        (notes, line) = (new(context), context.Options.SkipLines ?? 0);
        merges = new(context.Parse(Format, sheet.Merges));
        rows = context.Own(sheet.Rows().Where(row => row.Line > (context.Options.SkipLines ?? 0)).GetEnumerator());
        List<SampleRow> ragged = ReadSample().Rows;
        int width = ragged.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        var sample = new Sample(
            ragged.Select(
                row => new SampleRow(row.Line, [.. Enumerable.Range(0, width).Select(at => row[at])], context.Markers)
                {
                    IsTyped = row.IsTyped,
                }),
            ',',
            context.Options.HoldsNames);
        Layout = LayoutDetection.Detect(sample, _ => null, context) ?? throw LayoutDetection.NoData(sample, context);
        SkipThrough(Layout.Header?.LastLine ?? Layout.FirstRows[0].Line - 1);
    }

    public override Layout Layout { get; }

    protected override TypedRow? ReadRow()
    {
        waiting ??= Context.Parse(Format, rows.MoveNext) ? rows.Current : null;
        if (waiting is null || ++line < waiting.Line)
        {
            return waiting is null ? null : new(line, []);
        }

        (TypedRow row, waiting) = (waiting, null);
        return MarkMerges(row);
    }

    protected override void Check(TypedRow row)
    {
        (bool followsGap, lastChecked) = (lastChecked > 0 && row.Line > lastChecked + 1, row.Line);
        if (Layout.Columns.Length > 1 && (followsGap || notes.HasBegun))
        {
            TypedCell[] filled = Array.FindAll(row.Cells, cell => cell.Written is not "");
            IsBlank = notes.IsFootnote(row.Line, filled is [var only] ? only.Text : "", followsGap);
        }

        IsBlank |= Layout.Aside.Count > 0 && row.Cells.Take(Layout.Aside.Min()).All(cell => cell.Written is "");
        for (int position = 0; position < row.Cells.Length && !IsBlank; position++)
        {
            if (position >= Layout.Columns.Length && row[position].Written is not "" && Layout.Aside.Count == 0)
            {
                throw Context.Error(
                    row.Line,
                    $"cell {position + 1} holds {Wording.Quote(row[position].Text)}, but the table has "
                    + $"{Wording.Count(Layout.Columns.Length, "column")}. Clear the cell, or give its column a name.");
            }

            if (row[position].Reason is { } reason && advised.Add(AdviceFor(reason)))
            {
                Context.Notice(
                    $"line {row.Line}, column {position + 1} is {reason}, so it and its like are missing. "
                    + AdviceFor(reason));
            }
        }
    }

    private static string AdviceFor(string reason) =>
        reason == Sheet.Unsaved ? "Open and save the workbook in a spreadsheet." : "Unmerge the cells and fill them.";

    // 0 for a sheet with no table, 1 for a cover and 2 for a table.
    private static int Rank(Sheet sheet)
    {
        int[] counts =
        [
            .. sheet.Rows().Take(1000)
                .Select(row => row.Cells.Sum(
                    cell => Cell.KindOf(cell.Text) switch { CellKind.Number => 1, CellKind.Vector => 2, _ => 0 }))
                .Where(count => count > 0).Take(CoverRows + 1),
        ];
        return counts.Length < 2 ? 0 : counts.Length <= CoverRows && counts.Max() == 1 ? 1 : 2;
    }

    // Without --sheet it is the first visible one that looks most like a table.
    private Sheet Choose(Workbook book)
    {
        string[] names = [.. book.Sheets.Select(sheet => sheet.Name)];
        Sheet[] sheets = [.. book.Sheets.Select(sheet => new Sheet(book, sheet.Path, Context))];
        if (Context.Options.Sheet is not null)
        {
            return sheets[Members.Find(names, "sheet", Context)];
        }

        int[] ranks = [.. sheets.Select((sheet, index) => book.Sheets[index].IsVisible ? Rank(sheet) : 0)];
        int chosen = Array.IndexOf(ranks, ranks.Max());
        Members.NoticeOthers([.. names.Where((_, index) => ranks[index] > 0)], names[chosen], "sheet", Context);
        return sheets[chosen];
    }

    private TypedRow MarkMerges(TypedRow row)
    {
        while (merges.TryPeek(out Merge? next) && next.Top <= row.Line)
        {
            open.Add(merges.Dequeue());
        }

        open.RemoveAll(merge => merge.Bottom < row.Line);
        TypedCell[] cells = row.Cells;
        foreach (Merge merge in open.Take(64))
        {
            // A title may be merged across the whole sheet, so only the next cell is added to the row.
            int end = Math.Min(merge.Right, cells.Length + 1);
            cells = end > cells.Length ? [.. cells, TypedCell.Empty] : cells;
            for (int position = merge.Left - 1; position < end; position++)
            {
                cells[position] = cells[position].Written is ""
                    ? TypedCell.Empty with { Reason = $"part of the merged cells {merge.Name}" }
                    : cells[position];
            }
        }

        return row with { Cells = cells };
    }
}
