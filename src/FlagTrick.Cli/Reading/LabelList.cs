namespace FlagTrick.Cli.Reading;

/// <summary>Collects labels as codes in fixed blocks: each distinct text is held once, and nothing is moved.</summary>
internal sealed class LabelList
{
    private const int BlockLength = 1024;
    private const int BytesPerRow = sizeof(int) + sizeof(long);
    private const int BytesPerDistinctLabel = 80;

    private readonly Dictionary<string, int> codes = [];
    private readonly List<string> texts = [];
    private readonly List<int[]> blocks = [];
    private int count;

    /// <summary>An estimate of the memory that the labels take, their final array included.</summary>
    public long Bytes { get; private set; }

    public string this[int row] => texts[blocks[row / BlockLength][row % BlockLength]];

    public void Add(ReadOnlySpan<char> label)
    {
        label = CellWords.Unify(label);
        if (!codes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(label, out int code))
        {
            code = texts.Count;
            texts.Add(label.ToString());
            codes.Add(texts[code], code);
            Bytes += BytesPerDistinctLabel + (label.Length * sizeof(char));
        }

        if (count % BlockLength == 0)
        {
            blocks.Add(new int[BlockLength]);
        }

        blocks[^1][count++ % BlockLength] = code;
        Bytes += BytesPerRow;
    }

    /// <summary>Gives one row the label of another.</summary>
    public void Copy(int from, int to) =>
        blocks[to / BlockLength][to % BlockLength] = blocks[from / BlockLength][from % BlockLength];

    public string[] ToArray(int rows)
    {
        string[] labels = new string[rows];
        for (int row = 0; row < rows; row++)
        {
            labels[row] = this[row];
        }

        return labels;
    }
}
