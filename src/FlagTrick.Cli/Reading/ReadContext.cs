namespace FlagTrick.Cli.Reading;

/// <summary>One read's options and open streams, and the way its errors and notices come to name the file.</summary>
internal sealed class ReadContext(string path, ReadOptions options) : IDisposable
{
    private readonly Stack<IDisposable> owned = [];
    private readonly string source = path == "-" ? "standard input" : Wording.Printable(path, 200);

    public ReadOptions Options => options;

    public long MaxBytes { get; } = options.MaxBytes ?? Limits.DefaultBytes;

    public MissingMarkers Markers { get; } = new(options.MissingMarkers ?? []);

    /// <summary>Whether the rows come from a pipe, and are served as they arrive.</summary>
    public bool IsLive { get; set; }

    /// <summary>Called when a live pipe has nothing more for now, and every whole row has been read.</summary>
    public Action? BeforeWaiting { get; set; }

    /// <summary>Disposes of something when the read ends.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Push(resource);
        return resource;
    }

    public InputException Unreadable(IOException cause) =>
        Error($"cannot be read: {Wording.Printable(cause.Message, 300)}");

    /// <summary>Calls another project's parser, which may throw anything at a damaged file.</summary>
    public T Parse<T>(string format, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (
            error is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            throw Error($"the {format} is damaged, cut short or encrypted. Save or copy it again.");
        }
    }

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

    public void CheckNames(double letters)
    {
        // A mapped file needs no memory, and its few names should not count against a tiny limit.
        CheckUnpacked("the columns' names", letters > ushort.MaxValue ? letters * sizeof(char) : 0);
        if (letters > Limits.NameLetters)
        {
            throw Error(
                $"the columns' names pass the limit of {Wording.Number(Limits.NameLetters)} characters in all.");
        }
    }

    /// <summary>Refuses a small file that stands for a vast table, whose time would not follow its size.</summary>
    public void CheckEmptiness(double spanned, double present, string noun)
    {
        if (spanned > Math.Max(Limits.AbsentCells, Limits.Emptiness * present))
        {
            throw Error(
                $"is almost all empty. The limit is {Wording.Number(Limits.AbsentCells)} {noun}, or "
                + $"{Wording.Number(Limits.Emptiness)} for each value. Leave out the rows and columns that are not used.");
        }
    }

    /// <summary>Refuses a part of a file that would have to be held whole, and is too large for that.</summary>
    public void CheckUnpacked(string part, double bytes)
    {
        if (bytes > MaxBytes)
        {
            throw Error(
                $"unpacking {part} takes more than the memory limit of {Wording.Bytes(MaxBytes)}. "
                + "Raise it with --max-memory, or save the table as CSV or .npy.");
        }
    }

    public void Dispose()
    {
        while (owned.TryPop(out IDisposable? resource))
        {
            resource.Dispose();
        }
    }
}
