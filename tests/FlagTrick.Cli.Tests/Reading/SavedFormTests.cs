using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Tests.Reading;

/// <summary>The wine sample, saved in other ways, reads as the clean file does.</summary>
public class SavedFormTests
{
    private static readonly ReadOptions Labelled = new() { Label = "label" };
    private static readonly string Clean = File.ReadAllText(Repository.Sample("wine"));
    private static readonly string European = Clean.Replace(',', ';').Replace('.', ',');
    private static readonly ReadResult Expected = ReadResult.OfFile(Repository.Sample("wine"), Labelled);

    private static readonly Dictionary<string, Func<string>> Forms = new()
    {
        ["semicolons"] = () => Clean.Replace(',', ';'),
        ["tabs"] = () => Clean.Replace(',', '\t'),
        ["bars"] = () => Clean.Replace(',', '|'),
        ["spaces"] = () => Clean.Replace(',', ' '),
        ["aligned with spaces"] = () => EachCell(cell => cell.PadLeft(30)).Replace(",", ""),
        ["spaces around cells"] = () => EachCell(cell => $" {cell} "),
        ["decimal commas"] = () => European,
        ["decimal commas and tabs"] = () => European.Replace(';', '\t'),
        ["decimal commas and spaces"] = () => European.Replace(';', ' '),
        ["quoted decimal commas"] = () => EachCell(cell => $"\"{cell.Replace('.', ',')}\""),
        ["thousands commas"] = () => Regex.Replace(Clean, @",1(\d{3}),class", ",\"1,$1\",class"),
        ["thousands points"] = () => Regex.Replace(European, @";1(\d{3});", ";1.$1;"),
        ["thousands spaces"] = () => Regex.Replace(European, @";1(\d{3});", ";1\u00A0$1;"),
        ["thousands apostrophes"] = () => Regex.Replace(Clean, @",1(\d{3}),", ",1'$1,"),
        ["percent signs"] = () => EachNumber(number => FormattableString.Invariant($"{number * 100}%")),
        ["exponents"] = () => EachNumber(number => number.ToString("E10", CultureInfo.InvariantCulture)),
        ["sep line"] = () => "sep=:\n" + Clean.Replace(',', ':'),
        ["title"] = () => "Wines of 1991, by cultivar\n\n" + Clean,
        ["padded title"] = () => "Wines,,,,,,,,,,,,,\nRows,178,,,,,,,,,,,,\n,,,,,,,,,,,,,\n" + Clean,
        ["title above spaces"] = () => "Wines of 1991\n" + Clean.Replace(',', ' '),
        ["group names"] = () => "Chemistry,,,,,,,,,Colour,,,,Class\n" + Clean,
        ["comments"] = () => "# 1,2,\"3\n#\n#made by hand\n" + Clean + "# end\n",
        ["header in a comment"] = () => "# " + Clean,
        ["code fence"] = () => $"```csv\n{Clean}```\n",
        ["quotes"] = () => EachCell(cell => $"\"{cell}\""),
        ["spaces before quotes"] = () => EachCell(cell => $" \"{cell}\""),
        ["Windows line endings"] = () => Clean.Replace("\n", "\r\n"),
        ["Mac line endings"] = () => Clean.Replace('\n', '\r'),
        ["mixed line endings"] = () => Clean.Replace("0\n", "0\r\n").Replace("1\n", "1\r"),
        ["no last line ending"] = () => Clean.TrimEnd(),
        ["empty rows"] = () => "\n" + Clean.Replace("\n", "\n\n  \n,,,,\n"),
        ["trailing separators"] = () => Clean.Replace("\n", ",,\n"),
        ["trailing separators below the header"] = () => EachLine((line, row) => row < 0 ? line : line + ","),
        ["names in capitals"] = () => EachLine((line, row) => row < 0 ? line.ToUpperInvariant() : line),
        ["pandas index"] = () => EachLine((line, row) => row < 0 ? "," + line : $"{row},{line}"),
        ["pandas index saved twice"] = () => EachLine((line, row) => row < 0 ? "Unnamed: 0," + line : $"{row},{line}"),
        ["R write.csv"] = () => EachLine((line, row) => row < 0 ? "\"\"," + line : $"\"{row + 1}\",{line}"),
        ["R write.table"] = () => EachLine((line, row) => row < 0 ? line : $"\"{row + 1}\",{line}").Replace(',', ' '),
        ["text and dates"] = () => EachLine((line, row) => (row < 0 ? "day,id," : $"01.02.2024,w{row},") + line),
        ["inch marks"] = () => EachLine((line, row) => (row < 0 ? "size," : "5\" bottle,") + line),
        ["line breaks in text"] = () => EachLine((line, row) => (row < 0 ? "note," : "\"a,\"\"\n# b\",") + line),
        ["empty column"] = () => EachLine((line, row) => line.Insert(line.IndexOf(','), row < 0 ? ",note" : ",")),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [InlineData("iris", 150, 4, 5.1)]
    [InlineData("wine", 178, 13, 14.23)]
    [InlineData("digits", 1797, 64, 0)]
    public void SamplesReadWithoutNotices(string name, int rows, int features, double first)
    {
        var result = ReadResult.OfFile(Repository.Sample(name), Labelled);

        Assert.Equal((rows, features, first), (result.Labels!.Length, result.Names.Length, result.Values[0]));
        Assert.Empty(result.Notices);
    }

    [Theory]
    [MemberData(nameof(FormNames))]
    public void FormReadsAsTheCleanFile(string form)
    {
        var result = ReadResult.Of(Forms[form](), Labelled);

        AssertSameData(result);
        Assert.Equal(Expected.Names, result.Names, StringComparer.OrdinalIgnoreCase);
    }

    [Theory]
    [InlineData("", ",")]
    [InlineData("", " ")]
    [InlineData("Wines\n", ",")]
    public void NoHeader(string title, string delimiter)
    {
        string rows = Clean[(Clean.IndexOf('\n') + 1)..].Replace(",", delimiter);

        var result = ReadResult.Of(title + rows, new() { Label = "14" });

        AssertSameData(result);
        Assert.False(result.HasHeader);
        Assert.Equal("column13", result.Names[^1]);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void EncodingIsDetected(string name, bool isMarked)
    {
        const string accented = "ros\u00E9 \u20AC caf\u00E9";
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] text = encoding.GetBytes(Clean.Replace("class_2", accented).TrimEnd());

        var result = ReadResult.Of(new TricklingStream([.. isMarked ? encoding.GetPreamble() : [], .. text]), Labelled);

        Assert.Equal(Expected.Names, result.Names);
        Assert.Equal(Expected.Values, result.Values);
        Assert.Equal(Expected.Labels!.Select(label => label.Replace("class_2", accented)), result.Labels);
        Assert.Equal(name == "windows-1252" ? 1 : 0, result.Notices.Count);
    }

    [Fact]
    public void GzipReadsFromAFileAPipeAndSeveralMembers()
    {
        byte[] text = Encoding.UTF8.GetBytes(Clean);
        using var file = new TemporaryFile(FuzzedFiles.Gzip(text));

        AssertSameData(ReadResult.OfFile(file.Path, Labelled));
        AssertSameData(ReadResult.Of(new TricklingStream(FuzzedFiles.Gzip(text)), Labelled));
        AssertSameData(ReadResult.Of([.. FuzzedFiles.Gzip(text[..999]), .. FuzzedFiles.Gzip(text[999..])], Labelled));
    }

    [Fact]
    public void LocaleChangesNothing()
    {
        CultureInfo original = CultureInfo.CurrentCulture;
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        german.NumberFormat.NumberDecimalSeparator = ",";
        german.NumberFormat.NumberGroupSeparator = ".";
        CultureInfo.CurrentCulture = german;
        try
        {
            AssertSameData(ReadResult.Of(Forms["exponents"](), Labelled));
            AssertSameData(ReadResult.Of(Forms["thousands points"](), Labelled));
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    private static void AssertSameData(ReadResult result)
    {
        Assert.Equal(Expected.Values, result.Values);
        Assert.Equal(Expected.Labels, result.Labels);
    }

    /// <summary>The header is row -1.</summary>
    private static string EachLine(Func<string, int, string> rewrite) =>
        string.Concat(Clean.TrimEnd().Split('\n').Select((line, index) => rewrite(line, index - 1) + "\n"));

    private static string EachCell(Func<string, string> rewrite) =>
        EachLine((line, _) => string.Join(',', line.Split(',').Select(rewrite)));

    private static string EachNumber(Func<decimal, string> rewrite) =>
        EachCell(cell => decimal.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? rewrite(number) : cell);
}
