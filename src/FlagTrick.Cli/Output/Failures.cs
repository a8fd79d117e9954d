using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Output;

/// <summary>Turns an exception into one line in the tool's own terms, and an exit status.</summary>
internal static class Failures
{
    private const int Failed = 1;
    private const int BadInput = 2;
    private const int BrokenPipe = 32;

    public static int Report(Exception error, Terminal terminal)
    {
        // The reader of the output, such as head, has closed the pipe, which is not an error.
        if (error is IOException { HResult: BrokenPipe })
        {
            return 0;
        }

        (int status, string message) = error switch
        {
            OperationCanceledException => (Failed, "Interrupted."),
            InputException => (BadInput, error.Message),
            ArgumentException or InvalidDataException or InsufficientMemoryException or NotSupportedException
                or DllNotFoundException => (BadInput, Describe(error)),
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
            // The error stream has failed too, so only the exit status can report the error.
        }

        return status;
    }

    /// <summary>The library's message for an error, on one line and in the tool's words.</summary>
    public static string Describe(Exception error) => OneLine(Spelling.Text(FlagMessage.Of(error)));

    private static string OneLine(string text) => string.Concat(
        text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.EndsWith(':') ? $"{line} " : $"{line}; ")).TrimEnd(';', ' ');
}
