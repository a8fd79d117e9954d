using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace FlagTrick.Cli.Reading.Excel;

/// <summary>Reads one sheet. Its time follows the cells that hold something, and not the sheet's extent.</summary>
internal sealed partial class Sheet(Workbook book, string path, ReadContext context)
{
    public const string Unsaved = "a formula with no saved value";

    private const int MostRows = 1 << 20, MostColumns = 1 << 14, MostMerges = 10_000;

    /// <summary>The rows that hold something. Each ends with its last value.</summary>
    public IEnumerable<TypedRow> Rows()
    {
        List<TypedCell> cells = [];
        (int row, int column) = (0, 0);
        foreach (XmlReader xml in book.Elements(path))
        {
            if (xml.LocalName == "row" && xml.Depth == 2)
            {
                if (cells.Count > 0)
                {
                    yield return new(row, [.. cells]);
                    cells.Clear();
                }

                int next = xml["r"] is { } number ? int.Parse(number, CultureInfo.InvariantCulture) : row + 1;
                (row, column) = next > row && next <= MostRows ? (next, 0) : throw Outside();
            }
            else if (xml.LocalName == "c" && xml.Depth == 3)
            {
                int next = xml["r"] is { } place ? ColumnOf(place) : column + 1;
                column = next > column && next <= MostColumns ? next : throw Outside();
                if (ReadCell(xml) is var cell && (cell.Written is not "" || cell.Reason is not null))
                {
                    cells.AddRange(Enumerable.Repeat(TypedCell.Empty, column - 1 - cells.Count));
                    cells.Add(cell);
                }
            }
        }

        if (cells.Count > 0)
        {
            yield return new(row, [.. cells]);
        }
    }

    /// <summary>
    /// The merged ranges, by their first rows. They are listed after the cells, so the text is searched.
    /// </summary>
    public List<Merge> Merges()
    {
        using var reader = new StreamReader(book.Open(path), Encoding.UTF8);
        (List<Merge> found, char[] buffer, int kept) = ([], new char[1 << 16], 0);
        for (int count; found.Count < MostMerges && (count = reader.ReadBlock(buffer.AsSpan(kept))) > 0;)
        {
            Span<char> text = buffer.AsSpan(0, kept + count);
            int end = text.LastIndexOf('>') + 1;
            foreach (ValueMatch match in MergeTag().EnumerateMatches(text[..end]))
            {
                GroupCollection parts = MergeTag().Match(new(text.Slice(match.Index, match.Length))).Groups;
                found.Add(new(parts[1].Value, Number(parts[3]), Number(parts[5]), ColumnOf(parts[2].Value),
                    ColumnOf(parts[4].Value)));
            }

            kept = Math.Min(text.Length - end, 100);
            text[^kept..].CopyTo(buffer);
        }

        return [.. found.OrderBy(merge => merge.Top)];

        static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
    }

    private static int ColumnOf(string place) =>
        place.TakeWhile(char.IsAsciiLetterUpper).Take(4).Aggregate(0, (sum, letter) => (26 * sum) + letter - 'A' + 1);

    [GeneratedRegex("mergeCell ref=.(([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7}))")]
    private static partial Regex MergeTag();

    private InputException Outside() =>
        context.Error("the workbook is damaged: a cell lies outside Excel's grid, or out of order.");

    private TypedCell ReadCell(XmlReader xml)
    {
        (string? type, string? style, string? value, bool isFormula) = (xml["t"], xml["s"], null, false);
        for (string inside = ""; !(xml.IsEmptyElement && xml.Depth == 3) && xml.Read() && xml.Depth > 3;)
        {
            inside = xml.NodeType == XmlNodeType.Element
                ? xml.LocalName
                : xml.NodeType == XmlNodeType.EndElement ? "" : inside;
            isFormula |= inside == "f";
            value = inside == "is" && xml.NodeType == XmlNodeType.Element ? Workbook.ReadText(xml)
                : inside == "v" && xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA ? xml.Value
                : value;
        }

        return value is not null ? book.ToCell(type, style, value)
            : TypedCell.Empty with { Reason = isFormula && type != "str" ? Unsaved : null };
    }
}

/// <summary>A merged range, whose rows and columns count from 1.</summary>
internal sealed record Merge(string Name, int Top, int Bottom, int Left, int Right);
