using System.Text.Json;

namespace FlagTrick.CApi;

/// <summary>Puts the C names of arguments and options in the library's messages.</summary>
internal static class Spelling
{
    public static string Text(FlagMessage message) =>
        message.Format(term => term.Index is null ? Name(term.Choice?.ToString() ?? term.Name) : null);

    public static string Subject(FlagMessage message) => Name(message.Subject ?? "");

    private static string Name(string name) => name switch
    {
        nameof(OutlierDetector) => "FLAGTRICK_METHOD_OUTLIERS",
        nameof(MatrixCompletion) => "FLAGTRICK_METHOD_COMPLETE",
        nameof(StreamMonitor) => "FLAGTRICK_METHOD_MONITOR",
        _ => JsonNamingPolicy.SnakeCaseLower.ConvertName(name),
    };
}
