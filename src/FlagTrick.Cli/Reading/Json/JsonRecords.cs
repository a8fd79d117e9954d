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
    private JsonFrame? frame;
    private IEnumerator<byte[]>? framed;
    private double letters, keyLetters;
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

        if (count == 1 && areObjects == true && !IsList && !context.Options.IsStream)
        {
            throw context.Error(
                "holds one JSON object, not a list of records. Save the rows as an array or as JSON Lines, "
                + "as to_json(orient='records') does in pandas.");
        }

        Layout layout = (areObjects == true ? [.. positions.Keys] : frame?.Names) is { } names
            ? new Layout(Column.FromHeader(names, context), HasHeader: true, rows)
            : OfArrays(rows);
        Layout = layout with
        {
            Index = [.. layout.Columns.Where(column => frame?.Index.Contains(column.Name) == true)
                .Select(column => column.Position)],
        };
    }

    public override Layout Layout { get; }

    public override string LineNoun => IsList ? "record" : "line";

    protected override bool ArrivesSoon => frame is not null || text.ArrivesSoon();

    private bool IsList => splitter.IsList || frame is not null;

    protected override TypedRow? ReadRow()
    {
        if (!(framed?.MoveNext() ?? splitter.MoveNext()))
        {
            return null;
        }

        cells.Clear();
        bytes.ResetWrittenCount();
        try
        {
            if (framed is null)
            {
                Encoding.UTF8.GetBytes(splitter.Record, bytes);
                if (splitter.MayBeWhole && OpenFrame())
                {
                    return ReadRow();
                }
            }
            else
            {
                bytes.Write(framed.Current);
            }

            count++;
            ReadRecord();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            long line = splitter.Line + ((error as JsonException)?.LineNumber ?? 0);
            throw Context.Error(line, $"this is not valid JSON: {Wording.Quote(splitter.Record)}.");
        }

        TypedCell[] row = [.. cells.Select(cell => cell.Written is null ? TypedCell.Empty : cell)];
        return new TypedRow(IsList ? count : splitter.Line, row);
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

    private bool OpenFrame()
    {
        // A record of plain values is answered at once, with no wait for what may follow it.
        if (splitter.Record[1..].ContainsAny('{', '[') && splitter.IsAtEnd())
        {
            frame = JsonFrame.Find(JsonElement.Parse(bytes.WrittenSpan, new() { AllowTrailingCommas = true }), Context);
            framed = frame?.Records.GetEnumerator();
        }

        return frame is not null;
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
            letters = 0;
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
            Context.CheckNames(letters += prefix.Length);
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
            Context.CheckNames(keyLetters += key.Length);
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
