namespace FlagTrick.Cli.Reading.Features;

/// <summary>How a column is read.</summary>
internal enum FieldKind
{
    Number,

    /// <summary>Several numbers in each cell.</summary>
    Vector,

    /// <summary>Text, stored as the index of its category.</summary>
    Category,

    /// <summary>It starts with text, so its cells are only counted.</summary>
    Text,
}

/// <summary>
/// A column that may give features, and what it has held so far. The first rows only suggest whether it is text; the
/// whole file decides, so that a numeric column is never left out for starting badly.
/// </summary>
internal sealed class Field(Column column, FieldKind kind)
{
    /// <summary>A column with more distinct words than this is not using them to mark missing values.</summary>
    public const int FewWords = 4;

    public Column Column => column;

    public FieldKind Kind => kind;

    /// <summary>How many numbers it contributes to a parsed row.</summary>
    public int Length { get; set; } = kind == FieldKind.Text ? 0 : 1;

    /// <summary>The index of the first of those numbers in the parsed row.</summary>
    public int Slot { get; set; }

    /// <summary>Whether a word is a mistake at once, as the column was asked for or starts with numbers.</summary>
    public bool MustBeNumeric { get; init; } = true;

    /// <summary>Each category's index. It is null for the other kinds.</summary>
    public Dictionary<string, int>? Categories { get; } = kind == FieldKind.Category ? [] : null;

    public long Words { get; private set; }

    /// <summary>Whether a column that was asked for as numbers has held yes or no.</summary>
    public bool HasTruths { get; set; }

    /// <summary>The first different words, up to one more than <see cref="FewWords"/>.</summary>
    public List<string>? FirstWords { get; private set; }

    /// <summary>The rows in which it has a missing value.</summary>
    public long Gaps { get; private set; }

    public Fault? FirstWord { get; private set; }

    public Fault? FirstGap { get; private set; }

    /// <summary>The first cell that cannot be read.</summary>
    public Fault? Fault { get; set; }

    public void AddGap(ReadOnlySpan<char> cell, long line, string? reason = null)
    {
        if (Gaps++ == 0)
        {
            string problem =
                cell.IsEmpty ? $"the cell is {reason ?? "empty"}" : $"{Wording.Quote(cell)} is a missing value";
            FirstGap = new Fault(problem) { Line = line };
        }
    }

    public void AddWord(ReadOnlySpan<char> cell, long line)
    {
        Words++;
        FirstWord ??= new Fault($"{Wording.Quote(cell)} is not a number") { Line = line };
        FirstWords ??= [];
        foreach (string known in FirstWords)
        {
            if (cell.SequenceEqual(known))
            {
                return;
            }
        }

        if (FirstWords.Count <= FewWords)
        {
            FirstWords.Add(cell.ToString());
        }
    }

    /// <summary>Numbers are counted by elimination, which keeps the tally off the fast path.</summary>
    public long Numbers(long rows) => rows - Words - Gaps;
}
