namespace FlagTrick.Cli.Reading;

/// <summary>One read's options, and the way its errors and notices come to name the file.</summary>
internal sealed class ReadContext(string path, ReadOptions options)
{
    private readonly string source = path == "-" ? "standard input" : Wording.Printable(path, 200);

    public ReadOptions Options => options;

    public long MaxBytes { get; } = options.MaxBytes ?? Limits.DefaultBytes;

    public InputException Error(string problem) => new($"{source}: {problem}");

    public InputException Error(long line, string problem) => new($"{source}, line {line}: {problem}");

    /// <summary>An error in one cell, at a place such as "line 3" or "row 3".</summary>
    public InputException Error(string place, Column column, string problem) =>
        new($"{source}, {place}, {column}: {problem}");

    public void Notice(string message) => options.Notice($"{source}: {message}");

    public void CheckColumns(long count)
    {
        if (count > Limits.Columns)
        {
            throw Error($"has {Wording.Count(count, "column")}; the limit is {Wording.Number(Limits.Columns)}.");
        }
    }

    public void CheckSize(long rows, double bytes)
    {
        if (rows > Limits.Rows)
        {
            throw Error($"has more rows than the limit of {Wording.Number(Limits.Rows)}.");
        }

        if (bytes > MaxBytes)
        {
            throw Error(
                $"holding {Wording.Count(rows, "row")} takes more than the memory limit of "
                + $"{Wording.Bytes(MaxBytes)}. Raise it with --max-memory, choose fewer --columns, or give the "
                + "path of a float32 or float64 .npy file, which is mapped instead of loaded.");
        }
    }
}
