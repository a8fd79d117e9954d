using System.Runtime.InteropServices;
using System.Text.Json;

namespace FlagTrick.Cli.Reading.Json;

/// <summary>A whole table in one JSON object: an orient of pandas' to_json, or records under one key.</summary>
/// <param name="Records">Each row, as an object or an array.</param>
internal sealed record JsonFrame(IEnumerable<byte[]> Records)
{
    /// <summary>The names of an array's cells.</summary>
    public string[]? Names { get; init; }

    /// <summary>The columns that hold the index.</summary>
    public string[] Index { get; init; } = [];

    /// <summary>Returns null if the object is one record.</summary>
    public static JsonFrame? Find(JsonElement root, ReadContext context)
    {
        JsonProperty[] members = [.. root.EnumerateObject()];
        JsonProperty[] lists =
            Array.FindAll(members, member => IsList(member.Value, JsonValueKind.Object, JsonValueKind.Array));
        bool isRecord = members.Length == 0 || members.Any(member => (context.Options.ModelColumns ?? []).Any(name =>
            name.StartsWith(member.Name + ".", StringComparison.OrdinalIgnoreCase)
            || name.StartsWith(member.Name + "[", StringComparison.OrdinalIgnoreCase)));
        if (isRecord)
        {
            return null;
        }

        if (root.TryGetProperty("columns", out JsonElement columns) && columns.ValueKind == JsonValueKind.Array
            && root.TryGetProperty("data", out JsonElement data) && IsList(data, JsonValueKind.Array))
        {
            bool hasIndex =
                root.TryGetProperty("index", out JsonElement index) && index.ValueKind == JsonValueKind.Array
                && index.GetArrayLength() == data.GetArrayLength();
            return Of(
                [.. columns.EnumerateArray().Select(name => name.ToString())],
                hasIndex ? [.. index.EnumerateArray().Select(label => label.ToString())] : [],
                data.EnumerateArray().Select(row => row.EnumerateArray().AsEnumerable()));
        }

        if (members.All(
            member => IsList(member.Value) && member.Value.GetArrayLength() == members[0].Value.GetArrayLength())
            && lists.Length < members.Length && (!context.Options.IsStream || context.Options.ModelColumns is not null))
        {
            context.CheckUnpacked("the JSON", 16.0 * members.Length * members[0].Value.GetArrayLength());
            JsonElement[][] cells = Array.ConvertAll(members, member => member.Value.EnumerateArray().ToArray());
            return Of([.. members.Select(member => member.Name)], [],
                cells[0].Select((_, row) => cells.Select(own => own[row])));
        }

        if (lists.Length > 0)
        {
            JsonProperty chosen =
                Members.Choose(lists, list => list.Name, list => list.Name == "data", "list", context);
            return new(chosen.Value.EnumerateArray().Select(row => JsonMarshal.GetRawUtf8Value(row).ToArray()))
            {
                Index = root.TryGetProperty("schema", out JsonElement schema)
                    && schema.ValueKind == JsonValueKind.Object
                    && schema.TryGetProperty("primaryKey", out JsonElement keys) && IsList(keys, JsonValueKind.String)
                    ? [.. keys.EnumerateArray().Select(key => key.GetString()!)]
                    : [],
            };
        }

        return members.All(member => member.Value.ValueKind == JsonValueKind.Object) ? OfKeys(members, context) : null;
    }

    private static bool IsList(JsonElement value, params JsonValueKind[] kinds) =>
        value.ValueKind == JsonValueKind.Array && value.GetArrayLength() > 0
        && (kinds.Length == 0 || value.EnumerateArray().All(element => kinds.Contains(element.ValueKind)));

    // The outer keys are the columns, as in pandas' default, or they are the rows.
    private static JsonFrame? OfKeys(JsonProperty[] members, ReadContext context)
    {
        Dictionary<string, int> places = [];
        long present = 0;
        foreach (JsonProperty cell in members.SelectMany(member => member.Value.EnumerateObject()))
        {
            places.TryAdd(cell.Name, places.Count);
            present++;
        }

        (string[] outer, string[] inner) = ([.. members.Select(member => member.Name)], [.. places.Keys]);
        if (2 * present <= (double)outer.Length * inner.Length || present == 0
            || (outer.Length == 1 && !AreLabels(inner)))
        {
            return null;
        }

        context.CheckUnpacked("the JSON", 16.0 * outer.Length * inner.Length);
        JsonElement[][] cells = Array.ConvertAll(members, member =>
        {
            var own = new JsonElement[inner.Length];
            foreach (JsonProperty cell in member.Value.EnumerateObject())
            {
                own[places[cell.Name]] = cell.Value;
            }

            return own;
        });
        string? wanted = context.Options.ModelColumns?[0] ?? context.Options.Label;
        bool isClear = AreLabels(outer) != AreLabels(inner) || outer.Contains(wanted) != inner.Contains(wanted);
        bool areColumns = outer.Contains(wanted) != inner.Contains(wanted) ? outer.Contains(wanted)
            : isClear ? AreLabels(inner)
            : AreLabels(outer) || outer.Length <= inner.Length;
        if (!isClear)
        {
            context.Notice(
                $"the outer keys, such as {Wording.Quote(outer[0])}, are read as {(areColumns ? "columns" : "rows")}. "
                + "If they are not, save the table with orient='records'.");
        }

        return areColumns
            ? Of(outer, inner, inner.Select((_, row) => cells.Select(own => own[row])))
            : Of(inner, outer, cells);
    }

    // Row numbers and dates start with a digit.
    private static bool AreLabels(string[] keys) => keys.All(key => key is [>= '0' and <= '9' or '-', ..]);

    // An index that only counts gets no column.
    private static JsonFrame Of(string[] names, string[] index, IEnumerable<IEnumerable<JsonElement>> rows)
    {
        bool keepsIndex = index.Index().Any(label => label.Item != $"{label.Index}") && !names.Contains("index");
        return new(rows.Select(Write))
        {
            Names = keepsIndex ? [.. names, "index"] : names,
            Index = keepsIndex ? ["index"] : []
        };

        byte[] Write(IEnumerable<JsonElement> cells, int row)
        {
            List<byte> bytes = [(byte)'['];
            foreach (JsonElement cell in cells)
            {
                bytes.AddRange(
                    cell.ValueKind == JsonValueKind.Undefined ? "null"u8 : JsonMarshal.GetRawUtf8Value(cell));
                bytes.Add((byte)',');
            }

            return keepsIndex
                ? [.. bytes, .. "\""u8, .. JsonEncodedText.Encode(index[row]).EncodedUtf8Bytes, .. "\"]"u8]
                : [.. bytes, (byte)']'];
        }
    }
}
