using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using FlagTrick.Cli.Reading.Zip;

namespace FlagTrick.Cli.Reading.Excel;

/// <summary>
/// What the sheets of an .xlsx file share: their names, strings and formats. Elements go by their local names, which a
/// strict workbook has too.
/// </summary>
internal sealed partial class Workbook
{
    private readonly ZipArchiveEntry[] files;
    private readonly ReadContext context;
    private readonly List<string> strings = [], formats = [];
    private bool countsFrom1904;

    public Workbook(ZipArchiveEntry[] files, ReadContext context)
    {
        (this.files, this.context) = (files, context);
        Dictionary<string, string> targets = [];
        foreach (XmlReader link in Elements("xl/_rels/workbook.xml.rels").Where(xml => xml.LocalName == "Relationship"))
        {
            string path = link["Target"] is ['/', .. var rooted] ? rooted : $"xl/{link["Target"]}";
            switch (link["Type"]?.Split('/')[^1])
            {
                case "worksheet":
                    targets[link["Id"]!] = path;
                    break;
                case "sharedStrings" when strings.Count == 0:
                    strings.AddRange(Elements(path).Where(xml => xml.LocalName == "si").Select(ReadText));
                    break;
                case "styles" when formats.Count == 0:
                    ReadStyles(path);
                    break;
            }
        }

        foreach (XmlReader xml in Elements("xl/workbook.xml"))
        {
            countsFrom1904 |= xml.LocalName == "workbookPr" && xml["date1904"] is "1" or "true";
            (string? name, string? state) = xml.LocalName == "sheet" ? (xml["name"], xml["state"]) : default;
            while (name is not null && xml.MoveToNextAttribute())
            {
                if (xml.LocalName == "id" && targets.Remove(xml.Value, out string? path))
                {
                    Sheets.Add((name, path, state is null or "visible"));
                }
            }
        }
    }

    public List<(string Name, string Path, bool IsVisible)> Sheets { get; } = [];

    /// <summary>The text of a string element, which may be in runs. Its phonetic guide is left out.</summary>
    public static string ReadText(XmlReader xml)
    {
        var text = new StringBuilder();
        (int depth, int guide, bool isText) = (xml.Depth, int.MaxValue, false);
        while (!(xml.IsEmptyElement && xml.Depth == depth) && xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
            {
                guide = xml.LocalName != "rPh" ? guide : xml.NodeType == XmlNodeType.Element ? xml.Depth : int.MaxValue;
                isText = xml is { LocalName: "t", NodeType: XmlNodeType.Element, IsEmptyElement: false }
                    && xml.Depth < guide;
            }
            else if (isText)
            {
                text.Append(xml.Value);
            }
        }

        // Control characters are written as _x000D_.
        return XmlConvert.DecodeName(text.ToString());
    }

    public InputStream Open(string path) =>
        ZipMember.Open(files.First(file => file.FullName.Equals(path, StringComparison.OrdinalIgnoreCase)), context);

    /// <summary>One reader, at each element of a part in turn.</summary>
    public IEnumerable<XmlReader> Elements(string path)
    {
        using var xml = XmlReader.Create(Open(path));
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                yield return xml;
            }
        }
    }

    public TypedCell ToCell(string? type, string? style, string value) => type switch
    {
        "s" => TypedCell.Of(strings[int.Parse(value, CultureInfo.InvariantCulture)]),
        "b" => TypedCell.Of(value is "1" or "true" ? "TRUE" : "FALSE"),
        "e" => TypedCell.Empty,
        "d" when DateTime.TryParse(
            value, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime time) =>
            TypedCell.Of(Wording.Date(time)),
        null or "n" when NumberSyntax.TryParseInvariant(value, out double number) =>
            ToCell(number,
                formats.ElementAtOrDefault(style is null ? 0 : int.Parse(style, CultureInfo.InvariantCulture)) ?? ""),
        _ => TypedCell.Of(value),
    };

    // Of a format, only "d" for a date, "h" for a duration, or a run of zeros is kept.
    private static string Simplify(int id, string? code) => code switch
    {
        null => id == 46
            ? "h"
            : id is (>= 14 and <= 22) or (>= 27 and <= 36) or 45 or 47 or (>= 50 and <= 58) ? "d" : "",
        ['0', _, ..] and { Length: < 40 } when !code.AsSpan().ContainsAnyExcept('0') => code,
        _ when code.Contains("[h", StringComparison.OrdinalIgnoreCase) => "h",
        _ => Literals().Replace(code, "").Any("ymdhsYMDHS".Contains) ? "d" : "",
    };

    [GeneratedRegex(@"""[^""]*""?|\[[^\]]*\]?|[\\_*].|General")]
    private static partial Regex Literals();

    // Excel counts a 29 February 1900. An id such as 007 is stored as 7, with the format 000.
    private TypedCell ToCell(double number, string format) => format switch
    {
        "d" when number is >= 0 and < 2_950_000 => TypedCell.Of(Wording.Date(
            DateTime.FromOADate(number + (countsFrom1904 ? 1462 : number < 60 ? 1 : 0)))),
        "h" when Math.Abs(number) < 1e6 => TypedCell.Of($"{TimeSpan.FromMilliseconds(Math.Round(number * 86_400_000))}"),
        ['0', ..] when double.IsInteger(number) => new(number, number.ToString(format, CultureInfo.InvariantCulture)),
        _ => new(number),
    };

    private void ReadStyles(string path)
    {
        (Dictionary<string, string?> codes, string section) = ([], "");
        foreach (XmlReader xml in Elements(path))
        {
            section = xml.Depth == 1 ? xml.LocalName : section;
            string id = xml["numFmtId"] ?? "0";
            if ((section, xml.LocalName) is ("numFmts", "numFmt"))
            {
                codes[id] = Simplify(0, xml["formatCode"]);
            }
            else if ((section, xml.LocalName) is ("cellXfs", "xf"))
            {
                formats.Add(codes.GetValueOrDefault(id) ?? Simplify(int.Parse(id, CultureInfo.InvariantCulture), null));
            }
        }
    }
}
