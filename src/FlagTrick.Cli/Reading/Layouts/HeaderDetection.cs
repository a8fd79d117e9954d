using System.Globalization;

namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>Judges whether a table's first row, which has numbers in it, names the columns or is data.</summary>
internal sealed class HeaderDetection(SampleRow first, IReadOnlyList<SampleRow> below, ReadContext context)
{
    private const string Advice = "Use --header yes or --header no";

    public static bool IsWhole(string cell) => ParseWhole(cell) is not null;

    public bool IsHeader()
    {
        if (IsNamedByOptions() || SitsAboveIndex())
        {
            return true;
        }

        int[] positions = [.. Enumerable.Range(0, first.Width)];
        int[] numbers = [.. positions.Where(position => first.KindAt(position) == CellKind.Number)];
        int[] strays = [.. positions.Where(position => first.KindAt(position) == CellKind.Word && IsNumeric(position))];
        if (numbers.Length >= 2 && Counts(numbers.Select(position => first[position]), from: 0))
        {
            return IsCountingHeader(numbers, hasNames: strays.Length > 0);
        }

        var axis = new AxisDetection(first, below, numbers);
        if (axis.IsCertain())
        {
            context.Notice(
                $"line {first.Line} runs from {first[numbers[0]]} to {first[numbers[^1]]} and is read as a header. "
                + "If it is data, use --header no.");
            return true;
        }

        if (strays.Length > 0)
        {
            throw context.Error(
                $"line {first.Line}",
                Column.Unnamed(strays[0]),
                $"{Wording.Quote(first[strays[0]])} is not a number, but others in its row are, so the row could be "
                + $"a header or data with a mistake. {Advice}, or --skip {first.Line} if it stands above the table.");
        }

        if (axis.IsPossible())
        {
            NoticeReadAsData();
        }

        return false;
    }

    private static long? ParseWhole(string cell) =>
        long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole) ? whole : null;

    private static bool Counts(IEnumerable<string> cells, int from) =>
        cells.Index().All(cell => ParseWhole(cell.Item) == from + cell.Index);

    private bool IsNumeric(int position) =>
        below.Count(row => row.KindAt(position) == CellKind.Number)
        > below.Count(row => row.KindAt(position) == CellKind.Word);

    private bool IsNamedByOptions()
    {
        ReadOptions options = context.Options;
        var cells = new HashSet<string>(first.Cells, StringComparer.OrdinalIgnoreCase);
        if (options.ModelColumns is { Count: > 1 } needed && needed.All(name => cells.Contains(name.Trim())))
        {
            return true;
        }

        // A word that recurs below is a value, such as a class, rather than a name.
        string[] references =
        [
            options.Label ?? "", .. options.Columns ?? [], .. options.Ignore ?? [], .. options.Keep ?? [],
            .. options.Categorical ?? [],
        ];
        return references.Select(reference => reference.Trim()).Any(name =>
            Cell.KindOf(name) == CellKind.Word
            && cells.Contains(name)
            && !below.Any(row => row.Cells.Contains(name, StringComparer.OrdinalIgnoreCase)));
    }

    private bool SitsAboveIndex()
    {
        IEnumerable<string> firstColumn = below.Select(row => row[0]);
        return first[0].Length == 0
            && below.Count > 0
            && (Counts(firstColumn, from: 0)
                || (below.Count > 1 && Counts(firstColumn, from: 1))
                || (first.Width > 2 && Counts(first.Cells[1..first.Width], from: 0)));
    }

    /// <summary>Decides on 0, 1, 2..., which is how pandas names columns by default.</summary>
    private bool IsCountingHeader(int[] numbers, bool hasNames)
    {
        if (hasNames)
        {
            return true;
        }

        // pandas writes every float with a point or an exponent.
        bool isUnlikeData = below.Count > 0
            && numbers.Count(position => below.All(row => !IsWhole(row[position]))) * 2 > numbers.Length;
        if (isUnlikeData)
        {
            context.Notice($"line {first.Line} counts from 0 and is read as a header. If it is data, use --header no.");
            return true;
        }

        if (numbers.Length > 2 && below.Count > 0)
        {
            throw context.Error(
                first.Line, $"0, 1, 2... could be the header that pandas writes, or a row of data. {Advice}.");
        }

        NoticeReadAsData();
        return false;
    }

    private void NoticeReadAsData() =>
        context.Notice($"line {first.Line} is read as data. If its numbers name the columns, use --header yes.");
}
