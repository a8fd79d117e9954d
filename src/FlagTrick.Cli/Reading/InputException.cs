namespace FlagTrick.Cli.Reading;

/// <summary>A mistake in the user's file or options. The message is complete and safe to print.</summary>
internal sealed class InputException(string message) : Exception(message);
