namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>A row from the top of a file, with its cells trimmed and sorted into kinds.</summary>
internal sealed class SampleRow
{
    private readonly CellKind[] kinds;

    public SampleRow(long line, string[] cells, MissingMarkers markers)
    {
        Line = line;
        LastLine = line;
        Cells = cells;
        kinds = Array.ConvertAll(cells, cell => markers.Match(cell) ? CellKind.Missing : Cell.KindOf(cell));
        Width = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
        FilledCount = cells.Count(cell => cell.Length > 0);
        WordCount = kinds.Count(kind => kind == CellKind.Word);
        HasNumber = kinds.Any(kind => kind is CellKind.Number or CellKind.Vector);
    }

    public long Line { get; }

    /// <summary>A quoted cell may hold line breaks.</summary>
    public long LastLine { get; init; }

    public string[] Cells { get; }

    /// <summary>Which cells the format stores as numbers. Their text says nothing of the file's decimal mark.</summary>
    public bool[] IsTyped { get; init; } = [];

    /// <summary>The number of cells, less the empty ones at the end.</summary>
    public int Width { get; }

    public int FilledCount { get; }

    public int WordCount { get; }

    public bool HasNumber { get; }

    /// <summary>A cell, which is empty beyond the end of the row.</summary>
    public string this[int position] => position < Cells.Length ? Cells[position] : "";

    /// <summary>A cell's kind as it bears on the layout, for which a vector counts as a number.</summary>
    public CellKind KindAt(int position) =>
        position >= kinds.Length ? CellKind.Missing : IsVector(position) ? CellKind.Number : kinds[position];

    public bool IsVector(int position) => position < kinds.Length && kinds[position] == CellKind.Vector;
}
