using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>A plain column or a list, which may lie inside structures.</summary>
/// <param name="Name">Its name, with those of the structures in front.</param>
/// <param name="Type">Its type.</param>
/// <param name="Path">Its place among the file's fields, and then in each structure.</param>
/// <param name="Number">Its place among Parquet's own columns.</param>
internal sealed record Leaf(string Name, IArrowType Type, int[] Path, int Number);

/// <summary>A Parquet or an Arrow file, each of whose columns is read forward, a batch at a time.</summary>
internal abstract class ColumnarFile(string format, ReadContext context) : IDisposable
{
    /// <summary>The columns that can be read.</summary>
    public List<Leaf> Leaves { get; } = [];

    /// <summary>The names and types of the others.</summary>
    public List<(string Name, string Type)> Others { get; } = [];

    /// <summary>The columns that pandas calls its index.</summary>
    public string[] IndexNames { get; private set; } = [];

    public virtual long? Rows => null;

    protected ReadContext Context => context;

    /// <summary>Returns null if the input is of another format.</summary>
    public static ColumnarFile? TryOpen(InputStream input, ReadContext context) => input.Head switch
    {
        // A table of text may begin with these letters too, but has no control character next.
        [(byte)'P', (byte)'A', (byte)'R', (byte)'1' or (byte)'E', < 0x20 and not (9 or 10 or 13) or 0x26, ..] =>
            new ParquetFile(Spool.Of(input, context), context),
        [0xFF, 0xFF, 0xFF, 0xFF, ..] => new ArrowFile(input, context),
        var head when head.StartsWith("ARROW1\0"u8) => new ArrowFile(Spool.Of(input, context), context),
        _ => null,
    };

    /// <summary>Whether the file has a row of this number, counted from 0.</summary>
    public abstract bool HasRow(long row);

    /// <summary>The batch of a column that holds a row, and its first row. Earlier batches are freed.</summary>
    public abstract (IArrowArray Array, long Start) Seek(int leaf, long row);

    public abstract void Dispose();

    /// <summary>Calls the format's library, and tells a damaged file from one that the library cannot read.</summary>
    public T Parse<T>(Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            bool isSound = error is NotSupportedException or NotImplementedException or DllNotFoundException
                or TypeInitializationException
                || ((string[])["NotImplemented", "not yet", "encrypt"])
                    .Any(words => error.Message.Contains(words, StringComparison.OrdinalIgnoreCase));
            throw context.Error(isSound
                ? $"this {format} cannot be read: {Wording.Printable(error.GetBaseException().Message, 200)}"
                : $"the {format} is damaged or cut short. Save or copy it again.");
        }
    }

    /// <summary>
    /// Goes down through structures. A reader that was asked for one leaf leaves out the other members.
    /// </summary>
    protected static IArrowArray Descend(RecordBatch batch, IEnumerable<int> path) =>
        path.Skip(1).Aggregate(batch.Column(path.First()), (array, member) => ((StructArray)array).Fields[member]);

    protected void Describe(Schema schema)
    {
        (int number, double letters) = (0, 0);
        Add(schema.FieldsList, "", []);
        context.CheckColumns(Leaves.Count);
        IndexNames = schema.Metadata?.GetValueOrDefault("pandas") is { } json ? ReadIndex(json) : [];

        void Add(IReadOnlyList<Apache.Arrow.Field> fields, string prefix, int[] path)
        {
            foreach ((int place, Apache.Arrow.Field field) in fields.Index())
            {
                context.CheckNames(letters += prefix.Length + field.Name.Length);
                (string name, IArrowType type) = (prefix + field.Name.Trim(), field.DataType);
                if (type is StructType structure)
                {
                    Add(structure.Fields, name + ".", [.. path, place]);
                    continue;
                }

                if (ArrowValues.CanRead(ArrowValues.Element(type) ?? type))
                {
                    Leaves.Add(new(name, type, [.. path, place], number));
                }
                else
                {
                    Others.Add((name, Spell(type)));
                }

                number += Width(type);
            }
        }

        static int Width(IArrowType type) => (type as NestedType)?.Fields.Sum(field => Width(field.DataType)) ?? 1;

        static string Spell(IArrowType type) =>
            ArrowValues.Element(type) is { } inner ? $"list of {Spell(inner)}" : type.Name;
    }

    // An index that only counts is described by an object, and has no column.
    private static string[] ReadIndex(string json)
    {
        try
        {
            return [.. JsonElement.Parse(json).GetProperty("index_columns").EnumerateArray()
                .Where(entry => entry.ValueKind == JsonValueKind.String).Select(entry => entry.GetString()!.Trim())];
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return [];
        }
    }
}
