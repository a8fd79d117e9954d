using Parquet;
using Parquet.Schema;

namespace FlagTrick.Cli.Output;

/// <summary>Writes results as a Parquet file, one row group at a time, with null for a blank.</summary>
internal sealed class ParquetTableWriter : ResultWriter
{
    private const int CellsInGroup = 1 << 19;

    private readonly ParquetWriter writer;
    private readonly DataField[] fields;
    private readonly List<double?>[] numbers;
    private readonly List<string?>[] texts;
    private int pending;

    public ParquetTableWriter(Stream stream, ResultColumn[] columns)
        : base(columns)
    {
        // A class may be called "label", like the column in front of it.
        HashSet<string> taken = [];
        fields = Array.ConvertAll(
            columns, column => new DataField(Free(column.Name), TypeOf(column.Kind), isNullable: true));
        numbers = Array.ConvertAll(columns, _ => new List<double?>());
        texts = Array.ConvertAll(columns, _ => new List<string?>());
        writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).GetAwaiter().GetResult();

        string Free(string name) => taken.Add(name) ? name : Free($"{name}_2");
    }

    public override void EndRow()
    {
        base.EndRow();
        if (++pending * (long)fields.Length >= CellsInGroup)
        {
            WriteGroup();
        }
    }

    public override void Finish()
    {
        WriteGroup();
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    protected override void WriteNumber(int column, double value) => numbers[column].Add(value);

    protected override void WriteText(int column, ReadOnlySpan<char> text) =>
        texts[column].Add(text.IsEmpty ? null : text.ToString());

    protected override void WriteBlank(int column)
    {
        numbers[column].Add(null);
        texts[column].Add(null);
    }

    private static Type TypeOf(ResultKind kind) => kind switch
    {
        ResultKind.Real => typeof(double),
        ResultKind.Single => typeof(float),
        ResultKind.Whole => typeof(long),
        ResultKind.Truth => typeof(bool),
        _ => typeof(string),
    };

    private void WriteGroup()
    {
        if (pending == 0)
        {
            return;
        }

        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        for (int column = 0; column < fields.Length; column++)
        {
            (DataField field, List<double?> values) = (fields[column], numbers[column]);
            Task written = Columns[column].Kind switch
            {
                ResultKind.Real => group.WriteAsync<double>(field, values.ToArray()),
                ResultKind.Single => group.WriteAsync<float>(field, values.Select(value => (float?)value).ToArray()),
                ResultKind.Whole => group.WriteAsync<long>(field, values.Select(value => (long?)value).ToArray()),
                ResultKind.Truth =>
                    group.WriteAsync<bool>(
                        field, values.Select(value => value is null ? (bool?)null : value > 0).ToArray()),
                _ => group.WriteAsync(field, texts[column]),
            };
            written.GetAwaiter().GetResult();
            values.Clear();
            texts[column].Clear();
        }

        pending = 0;
    }
}
