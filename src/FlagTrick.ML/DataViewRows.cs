using System.Globalization;
using System.Numerics;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.ML;

/// <summary>
/// Takes the rows of an <see cref="IDataView"/> or a <see cref="DataFrame"/> to any of FlagTrick's fits.
/// </summary>
public static class DataViewRows
{
    /// <summary>
    /// Copies columns of numbers, or of vectors of numbers, side by side. A null in a frame becomes NaN.
    /// </summary>
    /// <param name="data">The view or the frame.</param>
    /// <param name="columnNames">The features, in order. There must be at least one.</param>
    /// <exception cref="ArgumentException">A column is absent, or holds no numbers.</exception>
    public static MatrixMemory ToRows(this IDataView data, params string[] columnNames)
    {
        ArgumentNullException.ThrowIfNull(data);
        DataViewSchema.Column[] columns = columnNames is [_, ..]
            ? Array.ConvertAll(columnNames, name => Find(data.Schema, name))
            : throw new ArgumentException(
                "Name the columns of features, so that no label or id is among them.", nameof(columnNames));
        using DataViewRowCursor cursor = data.GetRowCursor(columns.DistinctBy(column => column.Index));
        Action<List<double>>[] readers = Array.ConvertAll(columns, column =>
        {
            // A frame's own cursor would give 0 for a null.
            Action<List<double>> read = Reader(cursor, column);
            return data is DataFrame frame && frame[column.Name] is { NullCount: > 0 } cells
                && column.Type is not VectorDataViewType
                ? list => list.Add(Convert.ToDouble(cells[cursor.Position] ?? double.NaN, CultureInfo.InvariantCulture))
                : read;
        });
        List<double> values = [];
        (int rows, int width) = (0, columns.Sum(column => (column.Type as VectorDataViewType)?.Size ?? 1));
        for (; cursor.MoveNext(); rows++)
        {
            Array.ForEach(readers, read => read(values));
            width = rows == 0 ? values.Count : width;
            if (values.Count != (rows + 1L) * width)
            {
                throw new ArgumentException(
                    $"Row {rows} has {values.Count - (rows * width)} values, but row 0 has {width}.", nameof(data));
            }
        }

        return new(values.ToArray(), rows, width);
    }

    internal static DataViewSchema.Column Find(DataViewSchema schema, string name) => schema.GetColumnOrNull(name)
        ?? throw new ArgumentException(
            $"There is no column '{name}', only {string.Join(", ", schema.Select(each => each.Name).Distinct())}.");

    /// <summary>Returns what adds the cursor's current numbers in a column to a list.</summary>
    internal static Action<List<double>> Reader(DataViewRow cursor, DataViewSchema.Column column) =>
        ((column.Type as VectorDataViewType)?.ItemType ?? column.Type) switch
        {
            BooleanDataViewType => Reader<bool>(cursor, column, truth => truth ? 1 : 0),
            NumberDataViewType { RawType: var type } => Type.GetTypeCode(type) switch
            {
                TypeCode.Single => Numbers<float>(cursor, column),
                TypeCode.Double => Numbers<double>(cursor, column),
                TypeCode.SByte => Numbers<sbyte>(cursor, column),
                TypeCode.Byte => Numbers<byte>(cursor, column),
                TypeCode.Int16 => Numbers<short>(cursor, column),
                TypeCode.UInt16 => Numbers<ushort>(cursor, column),
                TypeCode.Int32 => Numbers<int>(cursor, column),
                TypeCode.UInt32 => Numbers<uint>(cursor, column),
                TypeCode.Int64 => Numbers<long>(cursor, column),
                _ => Numbers<ulong>(cursor, column),
            },
            _ => throw new ArgumentException($"The column '{column.Name}' holds {column.Type}, and not numbers."),
        };

    private static Action<List<double>> Numbers<T>(DataViewRow cursor, DataViewSchema.Column column)
        where T : struct, INumberBase<T> => Reader<T>(cursor, column, double.CreateTruncating);

    private static Action<List<double>> Reader<T>(
        DataViewRow cursor, DataViewSchema.Column column, Func<T, double> convert)
        where T : struct
    {
        if (column.Type is VectorDataViewType)
        {
            (ValueGetter<VBuffer<T>> getVector, VBuffer<T> vector) = (cursor.GetGetter<VBuffer<T>>(column), default);
            return list =>
            {
                getVector(ref vector);
                list.AddRange(vector.DenseValues().Select(convert));
            };
        }

        (ValueGetter<T> get, T value) = (cursor.GetGetter<T>(column), default);
        return list =>
        {
            get(ref value);
            list.Add(convert(value));
        };
    }
}
