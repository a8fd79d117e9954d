namespace FlagTrick.Cli.Output;

/// <summary>A small table for the terminal and the report. Its cells are already printable.</summary>
internal sealed class TextTable(string title, int rows)
{
    private readonly List<TextColumn> columns = [];

    public string Title => title;

    public int Rows => rows;

    public IReadOnlyList<TextColumn> Columns => columns;

    public TextTable Numbers(string heading, Func<int, string> cell) => Add(heading, cell, isNumeric: true);

    public TextTable Words(string heading, Func<int, string> cell) => Add(heading, cell, isNumeric: false);

    public void Write(TextWriter writer)
    {
        int[] widths = [.. columns.Select(column => column.Cells.Append(column.Heading).Max(cell => cell.Length))];
        writer.WriteLine();
        writer.WriteLine(title);
        for (int row = -1; row < rows; row++)
        {
            IEnumerable<string> cells = columns.Zip(widths, (column, width) =>
            {
                string cell = row < 0 ? column.Heading : column.Cells[row];
                return column.IsNumeric ? cell.PadLeft(width) : cell.PadRight(width);
            });
            writer.WriteLine($"  {string.Join("  ", cells).TrimEnd()}");
        }
    }

    private TextTable Add(string heading, Func<int, string> cell, bool isNumeric)
    {
        columns.Add(new TextColumn(heading, [.. Enumerable.Range(0, rows).Select(cell)], isNumeric));
        return this;
    }
}

internal sealed record TextColumn(string Heading, string[] Cells, bool IsNumeric);
