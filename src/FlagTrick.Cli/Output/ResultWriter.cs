namespace FlagTrick.Cli.Output;

/// <summary>What a column of results holds.</summary>
internal enum ResultKind
{
    Real,

    /// <summary>Numbers from float32, which would gain false digits as doubles.</summary>
    Single,
    Whole,
    Truth,
    Text,

    /// <summary>Text that always reads as a number, such as the classes 0 and 1.</summary>
    Numeral,
}

internal sealed record ResultColumn(string Name, ResultKind Kind = ResultKind.Real)
{
    /// <summary>A kept column's type in its own file, if that has types.</summary>
    public Func<Apache.Arrow.Types.IArrowType?>? Source { get; init; }
}

/// <summary>Writes a table of results cell by cell, in the format that its file's name asks for.</summary>
internal abstract class ResultWriter(ResultColumn[] columns) : IDisposable
{
    private int position;

    protected ResultColumn[] Columns => columns;

    protected long Rows { get; private set; }

    /// <summary>Refuses columns that the format cannot hold, before anything is opened.</summary>
    public static Func<Stream, ResultWriter> For(string? path, ResultColumn[] columns)
    {
        switch (Path.GetExtension(path)?.ToLowerInvariant())
        {
            case ".npy":
                NpyWriter.Check(columns);
                return stream => new NpyWriter(stream, columns);
            case ".parquet":
                return stream => new ParquetTableWriter(stream, columns);
            default:
                return stream => new CsvWriter(stream, columns);
        }
    }

    public virtual void StartRow() => position = 0;

    /// <summary>A truth is 1 or 0.</summary>
    public void Number(double value) => WriteNumber(position++, value);

    public void Text(ReadOnlySpan<char> text) => WriteText(position++, text);

    public void Numbers(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Number(value);
        }
    }

    public void Blanks(int count)
    {
        for (; count > 0; count--)
        {
            WriteBlank(position++);
        }
    }

    public virtual void EndRow() => Rows++;

    /// <summary>Passes on the rows so far, if the format can be read while it is written.</summary>
    public virtual void Flush()
    {
    }

    /// <summary>Completes the file.</summary>
    public virtual void Finish() => Flush();

    public virtual void Dispose()
    {
    }

    protected abstract void WriteNumber(int column, double value);

    protected abstract void WriteText(int column, ReadOnlySpan<char> text);

    protected abstract void WriteBlank(int column);
}
