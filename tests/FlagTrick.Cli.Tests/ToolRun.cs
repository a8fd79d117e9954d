using System.Globalization;
using System.Text;
using System.Text.Json;
using FlagTrick.Cli.Output;

namespace FlagTrick.Cli.Tests;

/// <summary>What one run of the tool wrote, and how it ended.</summary>
internal sealed record ToolRun(int Status, string Output, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Succeeded().Output).RootElement;

    public string[] Lines => Succeeded().Output.TrimEnd('\n').Split('\n');

    /// <summary>The rows of CSV output that holds only numbers.</summary>
    public double[][] Numbers => [.. Lines.Skip(1).Select(line => line.Split(',').Select(Parse).ToArray())];

    public double[] Basis => [.. Json.GetProperty("basis").EnumerateArray().SelectMany(Reals)];

    public double Objective => Json.GetProperty("objective").GetDouble();

    /// <summary>Runs the tool in this process. An interpolated value is one word, and an array several.</summary>
    public static ToolRun Of(FormattableString line, string input = "", CancellationToken cancellation = default)
    {
        using var standardInput = new MemoryStream(Encoding.UTF8.GetBytes(input));
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int status = Tool.Run(Split(line), new Terminal(standardInput, output, error) { Cancellation = cancellation });
        return new ToolRun(status, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public static string[] Split(FormattableString line) =>
    [
        .. line.Format.Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(word =>
            word is ['{', .., '}'] && line.GetArgument((int)Parse(word[1..^1])) is string[] several
                ? several
                : [string.Format(CultureInfo.InvariantCulture, word, line.GetArguments())]),
    ];

    public static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static double[] Reals(JsonElement array) => [.. array.EnumerateArray().Select(value => value.GetDouble())];

    /// <summary>The cells of CSV output that has no quotes, header first.</summary>
    public string[][] Cells => Array.ConvertAll(Lines, line => line.Split(','));

    public ToolRun Warned(params string[] parts)
    {
        Assert.Contains(Succeeded().Error.Split('\n'), line => parts.Append("warning: ").All(line.Contains));
        return this;
    }

    public ToolRun Succeeded()
    {
        Assert.True(Status == 0, Error);
        return this;
    }

    /// <summary>Asserts one line of error that holds these words, and no trace of C#.</summary>
    public void Failed(string words, int status = 2)
    {
        Assert.Equal(status, Status);
        string line = Assert.Single(
            Error.TrimEnd().Split('\n'), each => !each.StartsWith("warning: ", StringComparison.Ordinal));
        Assert.StartsWith("error: ", line);
        Assert.Contains(words, line);
        Assert.DoesNotContain("Parameter", line);
        Assert.DoesNotContain("Exception", line);
    }
}
