namespace FlagTrick.Cli.Reading.Text;

/// <summary>Whole lines from near the top of a file, and the number of lines above them.</summary>
internal sealed record TextPreview(string Text, long LinesBefore);
