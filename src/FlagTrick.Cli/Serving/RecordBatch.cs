using System.Runtime.InteropServices;
using FlagTrick.Cli.Reading.Sparse;

namespace FlagTrick.Cli.Serving;

/// <summary>Some consecutive records, in buffers that the next ones reuse.</summary>
internal sealed class RecordBatch
{
    private const int MostRecords = 4096, MostValues = 1 << 18, MostCharacters = 1 << 21;

    private readonly int features;
    private readonly int textsInRecord;
    private readonly double[] values;
    private readonly long[] lines;
    private readonly bool[] areServed;
    private readonly List<char> characters = [];
    private readonly List<int> textEnds = [0];

    /// <param name="features">The numbers in a record.</param>
    /// <param name="results">The numbers that serving it gives.</param>
    /// <param name="textsInRecord">The cells that it carries along as text.</param>
    public RecordBatch(int features, int results, int textsInRecord)
    {
        (this.features, this.textsInRecord) = (features, textsInRecord);
        Capacity = Math.Clamp(MostValues / Math.Max(features, results), 1, MostRecords);
        (values, lines, areServed) = (new double[Capacity * features], new long[Capacity], new bool[Capacity]);
    }

    public int Capacity { get; }

    /// <summary>If set, it holds a row for each record, in place of the features.</summary>
    public SparseMatrix? Sparse { get; init; }

    public int Count { get; private set; }

    public bool IsFull => Count == Capacity || characters.Count > MostCharacters || Sparse?.Entries > MostValues;

    public Span<double> Features(int record) => values.AsSpan(record * features, features);

    public long Line(int record) => lines[record];

    /// <summary>False for a record that is blank or dropped, and has no features.</summary>
    public bool IsServed(int record) => areServed[record];

    public ReadOnlySpan<char> Text(int record, int index)
    {
        int text = (record * textsInRecord) + index;
        return CollectionsMarshal.AsSpan(characters)[textEnds[text]..textEnds[text + 1]];
    }

    public void AddText(ReadOnlySpan<char> text)
    {
        characters.AddRange(text);
        textEnds.Add(characters.Count);
    }

    /// <summary>Ends the record whose features and texts were just given.</summary>
    public void Add(long line, bool isServed)
    {
        (lines[Count], areServed[Count++]) = (line, isServed);
        Sparse?.EndRow();
    }

    public void Clear()
    {
        Count = 0;
        Sparse?.Clear();
        characters.Clear();
        textEnds.RemoveRange(1, textEnds.Count - 1);
    }
}
