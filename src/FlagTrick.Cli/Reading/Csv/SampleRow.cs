namespace FlagTrick.Cli.Reading.Csv;

/// <summary>A row from the top of a file, with its cells trimmed and sorted into kinds.</summary>
internal sealed class SampleRow
{
    private readonly CellKind[] kinds;

    public SampleRow(long line, string[] cells)
    {
        Line = line;
        Cells = cells;
        kinds = Array.ConvertAll(cells, cell => Cell.KindOf(cell));
        Width = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
        FilledCount = cells.Count(cell => cell.Length > 0);
        WordCount = kinds.Count(kind => kind == CellKind.Word);
        HasNumber = Array.IndexOf(kinds, CellKind.Number) >= 0;
    }

    public long Line { get; }

    public string[] Cells { get; }

    /// <summary>The number of cells, less the empty ones at the end.</summary>
    public int Width { get; }

    public int FilledCount { get; }

    public int WordCount { get; }

    public bool HasNumber { get; }

    /// <summary>A cell, which is empty beyond the end of the row.</summary>
    public string this[int position] => position < Cells.Length ? Cells[position] : "";

    public CellKind KindAt(int position) => position < kinds.Length ? kinds[position] : CellKind.Missing;
}
