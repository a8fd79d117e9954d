using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp.Arrow;

namespace FlagTrick.Cli.Output;

/// <summary>Writes results as Parquet, a row group at a time. A blank is a null.</summary>
internal sealed class ParquetTableWriter : ResultWriter
{
    private const int CellsInGroup = 1 << 19;

    private readonly Schema schema;
    private readonly ArrowColumn[] values;
    private readonly FileWriter writer;

    /// <summary>Arrow's writer would lose the kind of a failure, so each group passes through memory.</summary>
    private readonly Relay relay;
    private int pending;

    public ParquetTableWriter(Stream stream, ResultColumn[] columns)
        : base(columns)
    {
        // A class may be called "label", like the column in front of it.
        HashSet<string> taken = [];
        values = System.Array.ConvertAll(columns, column => new ArrowColumn(TypeOf(column)));
        schema = new(
            columns.Select((column, at) => new Apache.Arrow.Field(Free(column.Name), values[at].Type, nullable: true)),
            null);
        relay = new(stream);
        using var settings = new ArrowWriterPropertiesBuilder();
        using ArrowWriterProperties stored = settings.StoreSchema().Build();
        using var packing = new ParquetSharp.WriterPropertiesBuilder();
        using ParquetSharp.WriterProperties packed = packing.Compression(ParquetSharp.Compression.Snappy).Build();
        writer = new FileWriter(relay, schema, packed, stored, leaveOpen: true);

        string Free(string name) => taken.Add(name) ? name : Free($"{name}_2");
    }

    public override void EndRow()
    {
        base.EndRow();
        if (++pending * (long)values.Length >= CellsInGroup)
        {
            WriteGroup();
        }
    }

    public override void Finish()
    {
        WriteGroup();
        writer.Close();
        relay.Send();
    }

    public override void Dispose()
    {
        writer.Dispose();
        relay.Dispose();
        base.Dispose();
    }

    protected override void WriteNumber(int column, double value) => values[column].Add(value);

    protected override void WriteText(int column, ReadOnlySpan<char> text) => values[column].Add(text);

    protected override void WriteBlank(int column) => values[column].Add([]);

    private static IArrowType TypeOf(ResultColumn column) => column.Kind switch
    {
        ResultKind.Real => DoubleType.Default,
        ResultKind.Single => FloatType.Default,
        ResultKind.Whole => Int64Type.Default,
        ResultKind.Truth => BooleanType.Default,
        _ => column.Source?.Invoke() ?? StringType.Default,
    };

    private void WriteGroup()
    {
        if (pending > 0)
        {
            using var batch = new RecordBatch(schema, [.. values.Select(column => column.Build())], pending);
            writer.WriteRecordBatch(batch);
            relay.Send();
            pending = 0;
        }
    }

    private sealed class Relay(Stream target) : MemoryStream
    {
        private long sent;

        public override long Position { get => sent + base.Position; set => throw new NotSupportedException(); }

        public void Send()
        {
            WriteTo(target);
            sent += Length;
            SetLength(0);
        }
    }
}
