using System.Text.Json;

namespace FlagTrick.Cli;

/// <summary>The tool's words for the library's choices, options and arguments.</summary>
internal static class Spelling
{
    /// <summary>The names that are not an option of the same name.</summary>
    private static readonly Dictionary<string, string> Irregular = new(StringComparer.OrdinalIgnoreCase)
    {
        ["samples"] = "the data",
        ["source"] = "the data",
        ["row"] = "the row",
        ["dimensions"] = "--signature",
        ["labels"] = "--label",
        [nameof(OutlierDetector)] = "flagtrick fit outliers",
        [nameof(MatrixCompletion)] = "flagtrick fit complete",
        [nameof(StreamMonitor)] = "flagtrick fit monitor",
        ["targets"] = "--label",
        [nameof(FitOptions.TargetNames)] = "--target-columns",
        ["MaxBytes"] = "--max-memory",
    };

    public static string Of(Enum choice) => choice switch
    {
        Solver.FastMedianFlag => "fmf",
        Solver.ConjugateGradient => "cg",
        Method method => method.ToString().ToLowerInvariant(),
        BackendKind.OpenBlas => "openblas",
        _ => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()),
    };

    public static T? Parse<T>(string name)
        where T : struct, Enum => Enum.GetValues<T>().Cast<T?>().FirstOrDefault(value => Of(value!.Value) == name);

    /// <summary>The option for one of the library's names: <c>--max-iterations</c> for <c>MaxIterations</c>.</summary>
    public static string Option(string name) =>
        Irregular.GetValueOrDefault(name) ?? "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    /// <summary>A message in the tool's words.</summary>
    /// <param name="message">The library's message.</param>
    /// <param name="place">Names a row or a column of the table that the message is about.</param>
    public static string Text(FlagMessage message, Func<MessageTerm, string?>? place = null)
    {
        string text = message.Format(term => term switch
        {
            { Choice: { } choice } => Of(choice),
            { Index: not null } => place?.Invoke(term),
            _ => Option(term.Name),
        });
        return text.StartsWith("the ", StringComparison.Ordinal) ? $"T{text[1..]}" : text;
    }
}
