using System.Buffers;
using System.Text;
using System.Text.Json;

namespace FlagTrick.Cli.Reading.Json;

/// <summary>JSON records: objects, whose keys name the columns, or arrays. A nested key is called "a.b".</summary>
internal sealed class JsonRecords : TypedRecords
{
    private readonly JsonSplitter splitter;
    private readonly LineReader text;
    private readonly ArrayBufferWriter<byte> bytes = new();
    private readonly Dictionary<string, int> positions = [];
    private readonly List<TypedCell> cells = [];
    private readonly bool isSampled;
    private bool? areObjects;
    private bool hasNoticedLateKey;
    private bool hasListOfRows;
    private long count;

    public JsonRecords(LineReader text, ReadContext context)
        : base(context)
    {
        this.text = text;
        splitter = new JsonSplitter(text, context);
        List<SampleRow> rows = ReadSample().Rows;
        isSampled = true;
        if (rows.Count == 0)
        {
            throw context.Error("holds JSON with no values.");
        }

        if (count == 1 && areObjects == true && !splitter.IsList && (hasListOfRows || !context.Options.IsStream))
        {
            throw context.Error(
                "holds one JSON object, not a list of records. Save the rows as an array or as JSON Lines, "
                + "as to_json(orient='records') does in pandas.");
        }

        Layout = areObjects == true
            ? new Layout(Column.FromHeader([.. positions.Keys], context), HasHeader: true, rows)
            : OfArrays(rows);
    }

    public override Layout Layout { get; }

    public override string LineNoun => splitter.IsList ? "record" : "line";

    protected override bool ArrivesSoon => text.ArrivesSoon();

    protected override TypedRow? ReadRow()
    {
        if (!splitter.MoveNext())
        {
            return null;
        }

        count++;
        cells.Clear();
        bytes.ResetWrittenCount();
        Encoding.UTF8.GetBytes(splitter.Record, bytes);
        try
        {
            ReadRecord();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            long line = splitter.Line + ((error as JsonException)?.LineNumber ?? 0);
            throw Context.Error(line, $"this is not valid JSON: {Wording.Quote(splitter.Record)}.");
        }

        TypedCell[] row = [.. cells.Select(cell => cell.Written is null ? TypedCell.Empty : cell)];
        return new TypedRow(splitter.IsList ? count : splitter.Line, row);
    }

    protected override void Check(TypedRow row)
    {
        if (areObjects == false && !row.IsBlank && row.Cells.Length != Layout.Columns.Length)
        {
            throw Context.Error(
                $"{LineNoun} {row.Line} has {Wording.Count(row.Cells.Length, "value")}, but the table has "
                + $"{Wording.Count(Layout.Columns.Length, "column")}.");
        }
    }

    private Layout OfArrays(List<SampleRow> rows)
    {
        SampleRow first = rows[0];
        if (!(Context.Options.Header ?? (rows.Count > 1 && !first.HasNumber && first.WordCount == first.Cells.Length)))
        {
            return new Layout(Column.Unnamed(..first.Cells.Length), HasHeader: false, rows);
        }

        SkipThrough(first.Line);
        return rows.Count > 1
            ? new Layout(Column.FromHeader(first.Cells, Context), HasHeader: true, rows[1..])
            : throw Context.Error("has a header but no rows of data.");
    }

    private void ReadRecord()
    {
        var reader = new Utf8JsonReader(bytes.WrittenSpan, new JsonReaderOptions { AllowTrailingCommas = true });
        reader.Read();
        bool isObject = reader.TokenType == JsonTokenType.StartObject;
        if (isObject != (areObjects ??= isObject))
        {
            throw Context.Error(splitter.Line, "objects and arrays are mixed, but the records must be of one kind.");
        }

        if (isObject)
        {
            ReadObject(ref reader, "");
            return;
        }

        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            Context.CheckColumns(cells.Count + 1);
            cells.Add(ReadValue(ref reader));
        }
    }

    private void ReadObject(ref Utf8JsonReader reader, string prefix)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string key = prefix + reader.GetString()!.Trim();
            reader.Read();
            if (reader.TokenType == JsonTokenType.StartObject)
            {
                ReadObject(ref reader, key + ".");
            }
            else
            {
                Store(key, ReadValue(ref reader));
            }
        }
    }

    private TypedCell ReadValue(ref Utf8JsonReader reader)
    {
        if (reader.TokenType is JsonTokenType.Null or JsonTokenType.String)
        {
            return TypedCell.Of(reader.GetString() ?? "");
        }

        int start = (int)reader.TokenStartIndex;
        double number = reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out double value)
            ? value
            : double.NaN;
        reader.Skip();
        string written = Encoding.UTF8.GetString(bytes.WrittenSpan[start..(int)reader.BytesConsumed]);
        hasListOfRows |= written is ['[', ..] && written.AsSpan(1).TrimStart() is ['[' or '{', ..];
        return new TypedCell(number, written);
    }

    private void Store(string key, TypedCell cell)
    {
        if (!positions.TryGetValue(key, out int position))
        {
            if (isSampled)
            {
                NoticeLateKey(key);
                return;
            }

            Context.CheckColumns(positions.Count + 1);
            positions.Add(key, position = positions.Count);
        }

        while (cells.Count <= position)
        {
            cells.Add(default);
        }

        cells[position] = cells[position].Written is null
            ? cell
            : throw Context.Error(splitter.Line, $"the record has the key {Wording.Quote(key)} twice.");
    }

    private void NoticeLateKey(string key)
    {
        if (!hasNoticedLateKey && Context.Options.ModelColumns is null)
        {
            hasNoticedLateKey = true;
            Context.Notice(
                $"left out the keys that the first records lack, such as {Wording.Quote(key)} at line {splitter.Line}.");
        }
    }
}
