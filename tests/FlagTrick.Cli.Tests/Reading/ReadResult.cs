using System.Text;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Tests.Reading;

/// <summary>A managed copy of a table, with the notices that reading it gave.</summary>
internal sealed class ReadResult
{
    private ReadResult(string path, Stream input, ReadOptions? options)
    {
        using Table table = TableReader.Read(path, (options ?? new()) with { Notice = Notices.Add }, input);
        Names = table.FeatureNames;
        HasHeader = table.HasHeader;
        Labels = table.Labels;
        Lines = [.. Enumerable.Range(0, table.RowCount).Select(table.SourceLine)];
        Values = new double[table.RowCount * Names.Length];
        for (int index = 0; index < Values.Length; index++)
        {
            Values[index] = table[index / Names.Length, index % Names.Length];
        }
    }

    public string[] Names { get; }

    public bool HasHeader { get; }

    public string[]? Labels { get; }

    public long[] Lines { get; }

    /// <summary>The rows, one after another.</summary>
    public double[] Values { get; }

    public List<string> Notices { get; } = [];

    public static ReadResult Of(string text, ReadOptions? options = null) => Of(Encoding.UTF8.GetBytes(text), options);

    public static ReadResult Of(byte[] bytes, ReadOptions? options = null) => Of(new MemoryStream(bytes), options);

    public static ReadResult Of(Stream input, ReadOptions? options = null) => new("-", input, options);

    public static ReadResult OfFile(string path, ReadOptions? options = null) => new(path, Stream.Null, options);

    /// <summary>Asserts that a read is refused with a message that has each of the given parts.</summary>
    public static void AssertRefused(Func<ReadResult> read, params string[] parts)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    public void AssertNotice(string part) =>
        Assert.Contains(Notices, notice => notice.Contains(part, StringComparison.Ordinal));
}
