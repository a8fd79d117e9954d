using System.Globalization;
using System.Text.Json;
using FlagTrick.Words;

namespace FlagTrick;

/// <summary>Turns a record, which may have categories, into a row of features. It is immutable.</summary>
/// <remarks>
/// A missing cell gives NaN, and an unknown category zeros. Numbers are written as programs write them, with a point.
/// </remarks>
/// <example>
/// <code>
/// var encoder = RecordEncoder.Of([new("mass"), new("island", ColumnKind.Category, ["Biscoe", "Dream"])]);
/// double[] features = encoder.Encode(JsonElement.Parse("""{"island": "Dream", "mass": 3.7}"""));   // 3.7, 0, 1
/// </code>
/// </example>
public sealed partial class RecordEncoder
{
    private readonly InputColumn[] columns;
    private readonly Dictionary<string, int>?[] places;
    private readonly MissingMarkers markers;

    private RecordEncoder(InputColumn[] columns, string[] missing)
    {
        (this.columns, markers) = (columns, new(missing));
        (Columns, MissingMarkers, Features) =
            (columns.AsReadOnly(), missing.AsReadOnly(), columns.Sum(each => each.Length));
        places =
            Array.ConvertAll(columns, column => column.Kind != ColumnKind.Category ? null : column.Categories.Index()
            .Select(each => (Name: CellWords.Unify(each.Item).ToString(), each.Index))
            .DistinctBy(each => each.Name).ToDictionary());
    }

    /// <summary>The columns, in the order of their features.</summary>
    public IReadOnlyList<InputColumn> Columns { get; }

    /// <summary>
    /// What marks a missing cell, besides null, an empty cell, NA and the like. The tool's <c>--na</c>.
    /// </summary>
    public IReadOnlyList<string> MissingMarkers { get; }

    /// <summary>The length of a row.</summary>
    public int Features { get; }

    /// <summary>Makes one for your own records. Give it to a fit as <see cref="FitOptions.Encoder"/>.</summary>
    public static RecordEncoder Of(IEnumerable<InputColumn> columns, IEnumerable<string>? missingMarkers = null) => new(
        [.. Require.NotNull(columns).Select(column => Require.NotNull(column))],
        [.. (missingMarkers ?? []).Select(marker => Require.NotNull(marker))]);

    /// <summary>
    /// Writes the row of one cell for each of the <see cref="Columns"/>. Plain text allocates nothing.
    /// </summary>
    /// <exception cref="ArgumentException">A cell does not suit its column, which the message names.</exception>
    public void Encode(ReadOnlySpan<string?> cells, Span<double> row)
    {
        Require.Length(cells.Length, columns.Length, nameof(cells), "one for each column");
        Require.Length(row.Length, Features, nameof(row), "one for each feature");
        for (int column = 0; column < columns.Length; row = row[columns[column++].Length..])
        {
            EncodeCell(column, cells[column], row);
        }
    }

    /// <summary>
    /// The row of a JSON object. Keys ignore case, and others are passed over. Each column needs one.
    /// </summary>
    /// <exception cref="ArgumentException">A column is absent, or its value does not suit it.</exception>
    public double[] Encode(JsonElement record)
    {
        if (record.ValueKind != JsonValueKind.Object)
        {
            throw Require.Error(nameof(record), $"The {nameof(record)} must be a JSON object.");
        }

        double[] row = new double[Features];
        Encode(Array.ConvertAll(columns, column => Find(record, column.Name) switch
        {
            { ValueKind: JsonValueKind.String or JsonValueKind.Null } text => text.GetString(),
            { } value => value.GetRawText(),
            _ => throw Require.Error(
                nameof(record), $"The {nameof(record)} lacks '{column.Name}'. If it is missing, give null."),
        }), row);
        return row;
    }

    /// <summary>Writes the features of one of the <see cref="Columns"/> at the start of a span.</summary>
    internal void EncodeCell(int index, ReadOnlySpan<char> cell, Span<double> features)
    {
        InputColumn column = columns[index];
        features = features[..column.Length];
        cell = cell.Trim();
        bool isMissing = places[index] is not { } names
            ? CellWords.IsMissingNumber(cell)
            : CellWords.IsMissingLabel(cell) && !names.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(cell);
        if (isMissing || markers.Match(cell))
        {
            features.Fill(double.NaN);
        }
        else if (places[index] is { } known)
        {
            features.Clear();
            if (known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(CellWords.Unify(cell), out int place))
            {
                features[place] = 1;
            }
        }
        else if (column.Kind != ColumnKind.Vector)
        {
            features[0] = CellWords.Truth(cell) ?? Number(cell, column);
        }
        else
        {
            EncodeVector(cell.Trim("[]"), column, features);
        }
    }

    // The tool calls a nested key a.b.
    private static JsonElement? Find(JsonElement record, string name) =>
        record.ValueKind != JsonValueKind.Object ? null
        : record.TryGetProperty(name, out JsonElement exact) ? exact
        : record.EnumerateObject()
            .Select(pair => name.Equals(pair.Name, StringComparison.OrdinalIgnoreCase) ? pair.Value
                : name.StartsWith(pair.Name + ".", StringComparison.OrdinalIgnoreCase)
                    ? Find(pair.Value, name[(pair.Name.Length + 1)..])
                    : null)
            .FirstOrDefault(found => found is not null);

    private static ArgumentException Refusal(InputColumn column, string wanted) =>
        Require.Error("cells", $"The column '{column.Name}' must hold {wanted}.");

    private void EncodeVector(ReadOnlySpan<char> list, InputColumn column, Span<double> features)
    {
        int count = 0;
        foreach (Range part in list.SplitAny(", \t\r\n"))
        {
            if (!list[part].IsEmpty && count++ < features.Length)
            {
                features[count - 1] = CellWords.IsMissingNumber(list[part]) ? double.NaN : Number(list[part], column);
            }
        }

        if (count != features.Length)
        {
            throw Refusal(column, $"{features.Length} numbers, but has {count}");
        }
    }

    private double Number(ReadOnlySpan<char> cell, InputColumn column)
    {
        bool isRead = double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isRead && markers.Match(value) ? double.NaN
            : isRead && (column.Kind == ColumnKind.Truth ? value is 0 or 1 : double.IsFinite(value)) ? value
            : throw Refusal(
                column,
                $"{(column.Kind == ColumnKind.Truth ? "yes or no" : "a number")}, not '{cell[..Math.Min(cell.Length, 40)]}'");
    }
}
