using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace FlagTrick.Cli.Reading.Excel;

/// <summary>One sheet of an .xlsx workbook. A line is the row's number as Excel shows it.</summary>
internal sealed class WorkbookRecords : TypedRecords
{
    private const string Format = "workbook";
    private const int MostRows = 1 << 20, MostColumns = 1 << 14;

    private readonly IExcelDataReader reader;
    private readonly Func<TypedRow?> readRow;
    private long line;

    public WorkbookRecords(Stream bytes, ReadContext context)
        : base(context)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        bytes.Position = 0;
        var configuration = new ExcelReaderConfiguration { LeaveOpen = true };
        reader = context.Own(context.Parse(Format, () => ExcelReaderFactory.CreateOpenXmlReader(bytes, configuration)));
        readRow = ReadUnguarded;
        context.Parse(Format, OpenSheet);
        Sample sample = ReadSample();
        Layout = LayoutDetection.Detect(sample, _ => null, context) ?? throw LayoutDetection.NoData(sample, context);
        SkipThrough(Layout.Header?.Line ?? Layout.FirstRows[0].Line - 1);
    }

    public override Layout Layout { get; }

    protected override TypedRow? ReadRow() => Context.Parse(Format, readRow);

    protected override void Check(TypedRow row)
    {
        for (int position = Layout.Columns.Length; position < row.Cells.Length; position++)
        {
            if (row[position].Written is not "")
            {
                throw Context.Error(
                    row.Line,
                    $"cell {position + 1} holds {Wording.Quote(row[position].Text)}, but the table has "
                    + $"{Wording.Count(Layout.Columns.Length, "column")}. Clear the cell, or give its column a name.");
            }
        }
    }

    // Without --sheet it is the first visible one that has numbers near its top.
    private bool OpenSheet()
    {
        List<(string Name, bool HasNumbers)> sheets = [];
        do
        {
            sheets.Add(
                (reader.Name, Context.Options.Sheet is null && reader.VisibleState == "visible" && HasNumbers()));
        }
        while (reader.NextResult());

        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        int chosen = Context.Options.Sheet is null
            ? Math.Max(0, sheets.FindIndex(sheet => sheet.HasNumbers))
            : Members.Find(names, "sheet", Context);
        if (Context.Options.Sheet is null)
        {
            string[] tables = [.. sheets.Where(sheet => sheet.HasNumbers).Select(sheet => sheet.Name)];
            Members.NoticeOthers(tables, names[chosen], "sheet", Context);
        }

        reader.Reset();
        for (line = 0; chosen > 0; chosen--)
        {
            reader.NextResult();
        }

        return true;
    }

    private bool HasNumbers()
    {
        const int RowsToSearch = 1000;
        line = 0;
        int found = 0;
        while (found < 2 && line < RowsToSearch && ReadUnguarded() is { } row)
        {
            found += row.Cells.Any(cell => Cell.KindOf(cell.Text) is CellKind.Number or CellKind.Vector) ? 1 : 0;
        }

        return found >= 2;
    }

    private TypedRow? ReadUnguarded()
    {
        if (reader.FieldCount > MostColumns || reader.RowCount > MostRows)
        {
            throw Context.Error("the workbook is damaged: a cell lies outside Excel's grid.");
        }

        while (reader.Read())
        {
            if (++line > (Context.Options.SkipLines ?? 0))
            {
                var cells = new TypedCell[reader.FieldCount];
                for (int position = 0; position < cells.Length; position++)
                {
                    cells[position] = ReadCell(position);
                }

                return new TypedRow(line, cells);
            }
        }

        return null;
    }

    private TypedCell ReadCell(int position) => reader.GetValue(position) switch
    {
        null => TypedCell.Empty,
        double number => new TypedCell(number, WithLeadingZeros(number, position)),
        bool truth => TypedCell.Of(truth ? "TRUE" : "FALSE"),
        DateTime time => TypedCell.Of(Wording.Date(time)),
        object other => TypedCell.Of(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
    };

    // An id such as 007 is stored as 7, with the format 000.
    private string? WithLeadingZeros(double number, int position) =>
        double.IsInteger(number) && reader.GetNumberFormatString(position) is ['0', _, ..] format
        && !format.AsSpan().ContainsAnyExcept('0')
            ? number.ToString(format, CultureInfo.InvariantCulture)
            : null;
}
