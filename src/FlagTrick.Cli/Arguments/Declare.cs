using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Arguments;

/// <summary>Declares options whose values are read alike in every locale, and refused by the option's name.</summary>
internal static class Declare
{
    public static Option<bool> Flag(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<bool> Json() => Flag("--json", "Write the result as JSON.");

    public static Option<string?> Text(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder };

    public static Option<int?> Integer(string name, string description, int least, int most = int.MaxValue)
    {
        string range = most == int.MaxValue ? $"of at least {least}" : $"from {least} to {most}";
        return Parsed<int?>(name, "N", description, $"a whole number {range}", text =>
            ParseInteger(text) is int value && value >= least && value <= most ? value : null);
    }

    public static Option<double?> Positive(string name, string description) =>
        Real(name, description, "above 0", value => value > 0);

    public static Option<double?> NotNegative(string name, string description) =>
        Real(name, description, "of at least 0", value => value >= 0);

    public static Option<double?> Fraction(string name, string description) =>
        Real(name, description, "from 0 to below 1", value => value is >= 0 and < 1);

    public static Option<double?> Seconds(string name, string description) =>
        Parsed<double?>(name, "SECONDS", description, "a number of seconds from 0 to 1e9", text =>
            ParseReal(text) is double value and >= 0 and <= 1e9 ? value : null);

    public static Option<T?> Choice<T>(string name, string description, params T[] hidden)
        where T : struct, Enum
    {
        string[] choices = Choices(hidden);
        return Parsed(name, string.Join('|', choices), description, $"one of {string.Join(", ", choices)}", text =>
            choices.Contains(text.ToLowerInvariant()) ? Spelling.Parse<T>(text.ToLowerInvariant()) : null);
    }

    public static string[] Choices<T>(params T[] hidden)
        where T : struct, Enum => [.. Enum.GetValues<T>().Except(hidden).Select(choice => Spelling.Of(choice))];

    /// <summary>Names between commas. The option may be repeated.</summary>
    public static Option<string[]?> Names(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "A,B",
        CustomParser = result => [.. result.Tokens.SelectMany(token => token.Value.Split(','))],
    };

    /// <summary>An option with one value, for which <paramref name="parse"/> gives null if it is not allowed.</summary>
    public static Option<T> Parsed<T>(
        string name, string placeholder, string description, string allowed, Func<string, T> parse) => new(name)
        {
            Description = description,
            HelpName = placeholder,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Checked(result, name, allowed, parse),
        };

    public static Argument<string> File(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        argument.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', _, ..] token }])
            {
                result.AddError($"Unknown option {Wording.Quote(token)}.");
            }
        });
        return argument;
    }

    public static Argument<string> Data() =>
        File("DATA", "A table such as CSV, .xlsx, Parquet, JSON or .npy; - is standard input.");

    public static T Checked<T>(ArgumentResult result, string name, string allowed, Func<string, T> parse)
    {
        string text = result.Tokens[0].Value;
        T value = parse(text);
        if (value is null)
        {
            result.AddError($"{name} is {Wording.Quote(text)}, but must be {allowed}.");
        }

        return value;
    }

    public static int? ParseInteger(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) ? value : null;

    public static double? ParseReal(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value) ? value : null;

    private static Option<double?> Real(string name, string description, string range, Func<double, bool> isAllowed) =>
        Parsed<double?>(name, "X", description, $"a number {range}, with a point for decimals", text =>
            ParseReal(text) is double value && isAllowed(value) ? value : null);
}
