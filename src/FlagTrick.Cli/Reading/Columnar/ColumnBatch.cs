using Apache.Arrow;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>Some consecutive rows of one column.</summary>
internal sealed class ColumnBatch(IArrowArray array, long start)
{
    /// <summary>Each entry of a dictionary becomes a string once, however often it is repeated.</summary>
    private readonly Dictionary<int, string> entries = [];

    public IArrowArray Array => array;

    public long Start => start;

    public long End { get; } = start + array.Length;

    public string Text(long row)
    {
        int index = (int)(row - start);
        if (array is not DictionaryArray coded || coded.IsNull(index))
        {
            return ArrowValues.Text(array, index);
        }

        int code = ArrowValues.Code(coded, index);
        return entries.TryGetValue(code, out string? text) ? text : entries[code] =
            ArrowValues.Text(coded.Dictionary, code);
    }
}
