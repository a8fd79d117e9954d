using System.Text.RegularExpressions;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Output;

/// <summary>Turns an exception into one line in the tool's own terms, and an exit status.</summary>
internal static partial class Failures
{
    private const int Failed = 1;
    private const int BadInput = 2;

    private static readonly Dictionary<string, string> Subjects = new(StringComparer.OrdinalIgnoreCase)
    {
        ["samples"] = "The data",
        ["source"] = "The data",
        ["row"] = "The row",
        ["target"] = "--target",
        ["levelWeights"] = "--level-weights",
        ["clusters"] = "--clusters",
        ["width"] = "--width",
        ["searchDimension"] = "--search-dimension",
        ["compactness"] = "--compactness",
    };

    public static int Report(Exception error, Terminal terminal)
    {
        (int status, string message) = error switch
        {
            OperationCanceledException => (Failed, "Interrupted."),
            InputException => (BadInput, error.Message),
            ArgumentException or InvalidDataException or InsufficientMemoryException or NotSupportedException
                or DllNotFoundException => (BadInput, Translate(error.Message)),
            OutOfMemoryException => (Failed, "The machine has run out of memory."),
            OverflowException => (BadInput, "The problem is too large: one of its arrays would pass 2^31 values."),
            ArithmeticException => (BadInput, error.Message),
            IOException or UnauthorizedAccessException => (Failed, error.Message),
            _ => (Failed, $"This is a fault in FlagTrick; please report it. {OneLine(error.ToString())}"),
        };
        try
        {
            terminal.Tell($"error: {message}");
        }
        catch (IOException)
        {
            // The status is all that is left to speak with.
        }

        return status;
    }

    /// <summary>Puts the tool's options in place of the C# names in a library's message.</summary>
    public static string Translate(string message)
    {
        message = ParameterSuffix().Replace(OneLine(message), "");
        message = Subject().Replace(message, match => Subjects.GetValueOrDefault(match.Groups[1].Value, match.Value));
        message = SolverName().Replace(
            message, match => Enum.TryParse(match.Value, out Solver solver) ? EnumNames.Of(solver) : match.Value);
        return message
            .Replace("The solver ", "--solver ", StringComparison.Ordinal)
            .Replace("The workspace needs", "The fit needs", StringComparison.Ordinal)
            .Replace("its cap", "--max-memory", StringComparison.Ordinal)
            .Replace("a larger width, a lower degree", "a larger --width, a lower --degree", StringComparison.Ordinal)
            .Replace(KernelProblem.LandmarkAlternative, "Use fewer --landmarks.", StringComparison.Ordinal)
            .Replace(Affinity.SparseAlternative, "Use a sparse graph: --graph-neighbors 10.", StringComparison.Ordinal);
    }

    private static string OneLine(string text) => LineBreak().Replace(text, "; ").Replace(":;", ":");

    [GeneratedRegex(@"\s*\n\s*")]
    private static partial Regex LineBreak();

    [GeneratedRegex(@" \(Parameter '.*?'\)")]
    private static partial Regex ParameterSuffix();

    [GeneratedRegex(@"^(?:\w+\.)?(\w+)(?= )")]
    private static partial Regex Subject();

    [GeneratedRegex(@"(?<=The solver |its default is )\w+")]
    private static partial Regex SolverName();
}
