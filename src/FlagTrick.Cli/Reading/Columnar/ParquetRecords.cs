using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>
/// A Parquet file, one row group at a time. After the first group, only the columns in use are unpacked.
/// </summary>
internal sealed class ParquetRecords : Records
{
    private const string Format = "Parquet file";

    /// <summary>An unpacked value, its two levels and its place.</summary>
    private const int BytesPerValue = 24;

    private readonly ReadContext context;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private readonly ParquetColumn?[] columns;
    private int group = -1;
    private long groupRows;
    private double groupBytes;
    private int row;

    public ParquetRecords(InputStream input, ReadContext context)
    {
        this.context = context;
        Stream bytes = Spool.Of(input, context);
        var options = new ParquetOptions { TreatByteArrayAsString = true };
        reader = context.Parse(Format, () => ParquetReader.CreateAsync(bytes, options).GetAwaiter().GetResult());
        (string Name, DataField Field)[] named =
            context.Parse(Format, () => reader.Schema.Fields.SelectMany(field => Flatten(field, field.Name)).ToArray());
        context.CheckColumns(named.Length);
        DeclaredRows = reader.Metadata!.NumRows;
        context.CheckSize(DeclaredRows.Value, bytes: 0);
        fields = [.. named.Select(column => column.Field)];
        columns = new ParquetColumn?[fields.Length];
        if (fields.Length == 0 || !NextGroup())
        {
            throw context.Error("the Parquet file has no rows, or no columns of plain values or lists.");
        }

        Column[] header = Column.FromHeader([.. named.Select(column => column.Name.Trim())], context);
        Layout = new Layout(header, HasHeader: true, new Sample(SampleRows(), ',').Rows);
        row = -1;
    }

    public override Layout Layout { get; }

    public override string LineNoun => "row";

    public override long? DeclaredRows { get; }

    public override bool IsSingle(int position) => fields[position].ClrType == typeof(float);

    public override bool MoveNext()
    {
        Line++;
        return ++row < groupRows || NextGroup();
    }

    public override int ReadVector(int position, Span<double> values) =>
        Load(position) is { IsList: true, HoldsNumbers: true } list
            ? list.ReadList(row, values)
            : base.ReadVector(position, values);

    public override ReadOnlySpan<char> Text(int position) => Cell.Trim(Load(position).Text(row));

    protected override double Number(int position) => Load(position).Number(row);

    private IEnumerable<(string, DataField)> Flatten(Parquet.Schema.Field field, string name)
    {
        switch (field)
        {
            case DataField data when ParquetColumn.CanRead(data):
                return [(name, data)];
            case ListField { Item: DataField element } when ParquetColumn.CanRead(element):
                return [(name, element)];
            case StructField structure:
                return structure.Fields.SelectMany(member => Flatten(member, $"{name}.{member.Name}"));
            default:
                context.Notice($"left out {Wording.Quote(name)}, which holds maps, nested lists or times of day.");
                return [];
        }
    }

    private bool NextGroup()
    {
        context.Options.Cancellation.ThrowIfCancellationRequested();
        Array.Clear(columns);
        context.Options.Progress?.Invoke((double)(group + 1) / Math.Max(1, reader.RowGroupCount));
        (row, groupRows, groupBytes) = (0, 0, 0);
        while (groupRows <= 0 && ++group < reader.RowGroupCount)
        {
            groupRows = reader.Metadata!.RowGroups[group].NumRows;
        }

        return groupRows > 0;
    }

    private IEnumerable<SampleRow> SampleRows()
    {
        int[] positions = [.. Enumerable.Range(0, fields.Length)];
        bool[] isTyped = Array.ConvertAll(positions, position => Load(position).HoldsNumbers);
        for (; row < groupRows; row++)
        {
            string[] cells = Array.ConvertAll(positions, position => Text(position).ToString());
            yield return new SampleRow(row + 1, cells, context.Markers) { IsTyped = isTyped };
        }
    }

    private ParquetColumn Load(int position) => columns[position] ??= Unpack(fields[position]);

    private ParquetColumn Unpack(DataField field) => context.Parse(Format, () =>
    {
        using ParquetRowGroupReader rows = reader.OpenRowGroupReader(group);
        ColumnMetaData chunk = rows.GetMetadata(field)!.MetaData!;
        groupBytes += Math.Max(0, chunk.TotalUncompressedSize) + (Math.Max(0.0, chunk.NumValues) * BytesPerValue);
        context.CheckUnpacked("a row group", groupBytes);
        var column = ParquetColumn.Read(rows, field, checked((int)chunk.NumValues));
        return column.Rows == groupRows ? column : throw new InvalidDataException();
    });
}
