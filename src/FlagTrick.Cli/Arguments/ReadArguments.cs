using System.CommandLine;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Arguments;

/// <summary>The options that say how to read a table.</summary>
internal sealed class ReadArguments
{
    private readonly Option<string[]?> columns = Declare.Names("--columns", "The features, by name or number from 1.");
    private readonly Option<string[]?> ignore = Declare.Names("--ignore", "Columns to leave out.");
    private readonly Option<int?> skip = Declare.Integer("--skip", "The number of lines above the table.", 0);

    private readonly Option<string[]?> markers =
        Declare.Names("--na", "Text or numbers that mark a missing value, such as --na=-,-999.");

    private readonly Option<string[]?> categorical = Declare.Names(
        "--categorical", "Columns of categories or of yes and no, to use as features. Alone, all that look so.");

    private readonly Option<string?> sheet =
        Declare.Text("--sheet", "NAME", "The sheet of a workbook, or the member of a .zip or .npz, by name or number.");

    private readonly Option<char?> delimiter = Declare.Parsed(
        "--delimiter", "CHARACTER", "The character between cells.", "one character, tab or space", ParseDelimiter);

    private readonly Option<char?> decimalMark = Declare.Parsed<char?>(
        "--decimal", ".|,", "The decimal mark.", "a point or a comma", text => text is "." or "," ? text[0] : null);

    private readonly Option<string?> encoding =
        Declare.Text("--encoding", "NAME", "The text's encoding, such as windows-1251.");

    // The parser lets a boolean option take only true or false, so this one holds text.
    private readonly Option<string?> header = Declare.Parsed(
        "--header", "yes|no", "Whether the first row names the columns.", "yes or no",
        text => ParseAnswer(text) is null ? null : text);

    private readonly Option<long?> maxMemory = Declare.Parsed(
        "--max-memory",
        "SIZE",
        "The most memory for the table, and again for a fit's scratch space.",
        "a size such as 500MB or 4GB",
        ParseSize);

    public ReadArguments() => categorical.Arity = ArgumentArity.ZeroOrMore;

    public Option<string?> Label { get; } =
        Declare.Text("--label", "COLUMN", "The column of labels, by name or number from 1. It is never a feature.");

    public Option<MissingPolicy?> Missing { get; } = Declare.Choice(
        "--missing",
        "What to do about a cell with no value. Default: error, unless the method takes gaps.",
        MissingPolicy.Keep);

    public Option[] All =>
    [
        Label, columns, ignore, categorical, Missing, markers, sheet, delimiter, decimalMark, encoding, header, skip,
        maxMemory,
    ];

    public ReadOptions Bind(ParseResult parsed, bool keepsHoles = false) => new()
    {
        Label = parsed.GetValue(Label),
        Columns = parsed.GetValue(columns) is { Length: > 0 } listed ? listed : null,
        Ignore = parsed.GetValue(ignore) is { Length: > 0 } ignored ? ignored : null,
        Missing = parsed.GetValue(Missing) ?? (keepsHoles ? MissingPolicy.Keep : MissingPolicy.Error),
        Categorical = parsed.GetResult(categorical) is null ? null : parsed.GetValue(categorical) ?? [],
        MissingMarkers = parsed.GetValue(markers),
        Sheet = parsed.GetValue(sheet),
        Delimiter = parsed.GetValue(delimiter),
        Decimal = parsed.GetValue(decimalMark),
        Encoding = parsed.GetValue(encoding),
        Header = parsed.GetValue(header) is string answer ? ParseAnswer(answer) : null,
        SkipLines = parsed.GetValue(skip),
        MaxBytes = parsed.GetValue(maxMemory),
    };

    private static char? ParseDelimiter(string text) => text.ToLowerInvariant() switch
    {
        "tab" or "\\t" => '\t',
        "space" => ' ',
        [_] => text[0],
        _ => null,
    };

    private static bool? ParseAnswer(string text) => text.ToLowerInvariant() switch
    {
        "yes" or "true" => true,
        "no" or "false" => false,
        _ => null,
    };

    private static long? ParseSize(string text)
    {
        string size = text.Trim().ToUpperInvariant().TrimEnd('B');
        bool isBinary = size.EndsWith('I');
        size = isBinary ? size[..^1] : size;
        int power = size.Length == 0 ? 0 : "KMGT".IndexOf(size[^1]) + 1;
        double? bytes = Declare.ParseReal(power > 0 ? size[..^1] : size) * Math.Pow(isBinary ? 1024 : 1000, power);
        return bytes is >= 1 and < 9e18 ? (long)bytes : null;
    }
}
