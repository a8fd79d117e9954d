using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.ML;

/// <summary>A view's features, labels and weights in memory. Sparse vectors stay sparse.</summary>
/// <remarks>As ML.NET's own trainers do, it leaves out the rows that the fit cannot take.</remarks>
internal sealed class TrainingRows
{
    private readonly List<float> values = [];
    private readonly List<double> weights = [], targets = [];
    private readonly List<int> labels = [], starts = [0];
    private readonly int features;

    /// <summary>Null while every row has been dense.</summary>
    private List<int>? columns;

    public TrainingRows(IDataView data, Step step, string? labelName, string? weightName, bool takesGaps)
    {
        DataViewSchema.Column? target =
            step.Kind == StepKind.Values ? DataViewRows.Find(data.Schema, labelName!) : null;
        labelName = target is null ? labelName : null;
        DataViewSchema.Column? label = labelName is null ? null : data.Schema.GetColumnOrNull(labelName);
        DataViewSchema.Column? weight = weightName is null ? null : DataViewRows.Find(data.Schema, weightName);
        DataViewSchema.Column vector = RequireVectors(data.Schema, step.Input);
        features = ((VectorDataViewType)vector.Type).Size;
        Classes = labelName is null ? 0
            : label?.Type is KeyDataViewType key && key.RawType == typeof(uint) ? checked((int)key.Count)
            : throw NoKeys(labelName);
        using DataViewRowCursor cursor =
            data.GetRowCursor(new[] { vector, label, weight, target }.OfType<DataViewSchema.Column>());
        ValueGetter<VBuffer<float>> getRow = cursor.GetGetter<VBuffer<float>>(vector);
        ValueGetter<uint>? getKey = label is null ? null : cursor.GetGetter<uint>(label.Value);
        Action<List<double>>? addWeight = weight is null ? null : DataViewRows.Reader(cursor, weight.Value);
        Action<List<double>>? addTarget = target is null ? null : DataViewRows.Reader(cursor, target.Value);
        (VBuffer<float> row, uint number) = (default, 1);
        while (cursor.MoveNext())
        {
            // The key 0 is a missing label.
            getKey?.Invoke(ref number);
            getRow(ref row);
            addTarget?.Invoke(targets);
            if (number > 0 && IsSound(row, takesGaps) && (target is null || double.IsFinite(targets[^1])))
            {
                Add(row);
                addWeight?.Invoke(weights);
                labels.Add((int)number - 1);
            }
            else if (target is not null)
            {
                targets.RemoveAt(targets.Count - 1);
            }
        }
    }

    /// <summary>The number of keys, or 0 without labels.</summary>
    public int Classes { get; }

    /// <summary>A regressor's labels.</summary>
    public ReadOnlySpan<double> Targets => CollectionsMarshal.AsSpan(targets);

    /// <summary>Whether a row has no infinity, and either no gap or some that may be filled.</summary>
    public static bool IsSound(in VBuffer<float> row, bool takesGaps)
    {
        ReadOnlySpan<float> cells = row.GetValues();
        return !TensorPrimitives.IsInfinityAny(cells)
            && (!TensorPrimitives.IsNaNAny(cells) || (takesGaps && !(row.IsDense && TensorPrimitives.IsNaNAll(cells))));
    }

    public static ArgumentException NoKeys(string name) =>
        new($"The column '{name}' must hold keys. Make it with MapValueToKey.");

    public static ArgumentException NoVectors(string name) =>
        new($"The column '{name}' must hold vectors of floats, of a known size. Make it with Concatenate.");

    public static DataViewSchema.Column RequireVectors(DataViewSchema schema, string name) =>
        schema.GetColumnOrNull(name) is { Type: VectorDataViewType { Size: > 0 } type } column
            && type.ItemType == NumberDataViewType.Single
            ? column
            : throw NoVectors(name);

    public Samples ToSamples(bool maybeSparse = true)
    {
        Span<float> cells = CollectionsMarshal.AsSpan(values);
        Samples samples = columns is null ? new Samples(new MatrixView(cells, labels.Count, features))
            : maybeSparse
                ? new SparseView(cells, CollectionsMarshal.AsSpan(columns), CollectionsMarshal.AsSpan(starts), features)
            : new Samples(new MatrixView(Dense(columns), labels.Count, features));
        return samples with
        {
            Labels = Classes > 0 ? CollectionsMarshal.AsSpan(labels) : default,
            Weights = CollectionsMarshal.AsSpan(weights),
        };
    }

    private void Add(in VBuffer<float> row)
    {
        if (row.Length != features)
        {
            throw new ArgumentException(
                $"Row {labels.Count} has {row.Length} features, but its column declares {features}.");
        }

        columns ??= row.IsDense ? null : [.. Enumerable.Range(0, values.Count).Select(entry => entry % features)];
        columns?.AddRange(row.IsDense ? [.. Enumerable.Range(0, features)] : row.GetIndices());
        values.AddRange(row.GetValues());
        starts.Add(values.Count);
    }

    private float[] Dense(List<int> places)
    {
        float[] cells = new float[checked(labels.Count * features)];
        for (int row = 0; row < labels.Count; row++)
        {
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                cells[(row * features) + places[entry]] = values[entry];
            }
        }

        return cells;
    }
}
