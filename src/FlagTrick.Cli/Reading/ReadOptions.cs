namespace FlagTrick.Cli.Reading;

/// <summary>How to read a table. Whatever is left null is detected from the file.</summary>
internal sealed record ReadOptions
{
    /// <summary>The column of labels, by name or by number from 1. It is never a feature.</summary>
    public string? Label { get; init; }

    /// <summary>The option that named that column, for messages.</summary>
    public string LabelOption { get; init; } = "--label";

    /// <summary>The features, by name or by number from 1, in the order wanted.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Columns to leave out, by name or by number from 1.</summary>
    public IReadOnlyList<string>? Ignore { get; init; }

    /// <summary>The features a saved model needs: matched by name, or by position if the file has no header.</summary>
    public IReadOnlyList<string>? ModelColumns { get; init; }

    /// <summary>The columns behind those features.</summary>
    public IReadOnlyList<InputColumn>? ModelInputs { get; init; }

    /// <summary>How many features a saved model needs, whether or not it has names for them.</summary>
    public int? ModelWidth { get; init; }

    /// <summary>Columns of categories, each of which becomes a feature. An empty list means all that look so.</summary>
    public IReadOnlyList<string>? Categorical { get; init; }

    /// <summary>Columns to copy in front of the results.</summary>
    public IReadOnlyList<string>? Keep { get; init; }

    /// <summary>Text or numbers that stand for a missing value, besides the usual spellings.</summary>
    public IReadOnlyList<string>? MissingMarkers { get; init; }

    /// <summary>Which sheet of a workbook, or member of an archive, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>Whether the rows are used as they are read, so that the first ones must decide the features.</summary>
    public bool IsStream { get; init; }

    /// <summary>Columns that make a second view. Their features come last.</summary>
    public IReadOnlyList<string>? TargetColumns { get; init; }

    /// <summary>Whether a large sparse file may stay sparse.</summary>
    public bool KeepsSparse { get; init; }

    /// <summary>Whether a cell that a sparse file lacks is missing instead of 0.</summary>
    public bool AbsentIsMissing { get; init; }

    /// <summary>What becomes of feature cells with no value.</summary>
    public MissingPolicy Missing { get; init; }

    /// <summary>The character between cells. A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark, a point or a comma.</summary>
    public char? Decimal { get; init; }

    /// <summary>The name or code page of the encoding of a file that has no byte-order mark.</summary>
    public string? Encoding { get; init; }

    /// <summary>Whether the table's first row names the columns.</summary>
    public bool? Header { get; init; }

    /// <summary>For a list of names: whether a cell is a known one, which shows that its row is not a header.</summary>
    public Func<string, bool>? IsKnownName { get; init; }

    public bool HoldsNames => IsKnownName is not null;

    /// <summary>The number of lines above the table.</summary>
    public int? SkipLines { get; init; }

    /// <summary>The most memory that the numbers and labels may take. A mapped file does not count.</summary>
    public long? MaxBytes { get; init; }

    /// <summary>Told of whatever was left out, filled in or assumed.</summary>
    public Action<string> Notice { get; init; } = _ => { };

    /// <summary>Told the fraction read, when the input's length is known, and 1 at the end.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Ends the read with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>The same, reading sparse files as a method takes them.</summary>
    public ReadOptions For(Method method) => this with
    {
        KeepsSparse = FlagMethod.Of(method).Traits.HasFlag(MethodTraits.KeepsSparse),
        AbsentIsMissing = FlagMethod.Of(method).Traits.HasFlag(MethodTraits.AbsentIsMissing),
    };
}
