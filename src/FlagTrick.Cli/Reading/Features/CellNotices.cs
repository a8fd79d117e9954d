namespace FlagTrick.Cli.Reading.Features;

/// <summary>Warns of cells that can be read, but are probably not what the user means.</summary>
internal sealed class CellNotices(Records records, ReadContext context)
{
    /// <summary>A stream may bring new categories for ever, so only the first of a column are named.</summary>
    private const int MostUnseen = 3;

    private static readonly string[] Totals = ["total", "totals", "grand total", "subtotal", "sum", "average"];

    private readonly Dictionary<Field, string?> currencies = [];
    private readonly Dictionary<Field, HashSet<string>> unseen = [];

    /// <summary>The first line that calls itself a total, or 0.</summary>
    public long TotalLine { get; private set; }

    public void CheckForTotal(ReadOnlySpan<char> cell)
    {
        if (TotalLine > 0 || cell.Length is < 3 or > 12 || char.IsAsciiDigit(cell[^1]))
        {
            return;
        }

        foreach (string word in Totals)
        {
            TotalLine = cell.TrimEnd(':').Equals(word, StringComparison.OrdinalIgnoreCase) ? records.Line : TotalLine;
        }
    }

    public void CheckCurrency(Field field, ReadOnlySpan<char> cell)
    {
        if (!Amounts.TrySplit(cell, out _, out ReadOnlySpan<char> currency, out _) || currency.IsEmpty)
        {
            return;
        }

        if (!currencies.TryGetValue(field, out string? first))
        {
            currencies.Add(field, currency.ToString());
        }
        else if (first is not null && !currency.SequenceEqual(first))
        {
            currencies[field] = null;
            context.Notice($"{field.Column} has amounts in {first} and in {currency}, which are not converted.");
        }
    }

    public void ReportUnseen(Field field, ReadOnlySpan<char> category)
    {
        HashSet<string> named = unseen.TryGetValue(field, out HashSet<string>? known) ? known : unseen[field] = [];
        if (named.Count < MostUnseen && named.Add(category.ToString()))
        {
            context.Notice(
                $"{records.LineNoun} {records.Line}, {field.Column}: the model has not seen the category "
                + $"{Wording.Quote(category)}, so it counts as none of the known ones."
                + (named.Count == MostUnseen ? " Further ones in this column are not named." : ""));
        }
    }
}
