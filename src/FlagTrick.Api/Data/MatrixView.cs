using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>
/// A read-only row-major view of <see cref="double"/> or <see cref="float"/> values, with a stride. It converts
/// without a copy from <c>double[,]</c>, <c>float[,]</c>, a <see cref="MatrixMemory"/> and a tensor, and with one from
/// rows that are separate arrays.
/// </summary>
/// <remarks>What lies between the end of a row and the start of the next is never read.</remarks>
/// <example>
/// <code>
/// float[] values = [1, 2, 3, 0, 4, 5, 6, 0];
/// var view = new MatrixView(values, rows: 2, columns: 3, stride: 4);
/// double five = view[1, 1];
/// </code>
/// </example>
public readonly ref partial struct MatrixView
{
    /// <summary>Views a span as rows.</summary>
    /// <param name="values">The elements, row after row.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="stride">Elements from the start of one row to the start of the next; 0 means no gaps.</param>
    public MatrixView(ReadOnlySpan<double> values, int rows, int columns, int stride = 0) =>
        Data = StridedRows.Of(
            in MemoryMarshal.GetReference(values), rows, columns, Check(values.Length, rows, columns, stride));

    /// <inheritdoc cref="MatrixView(ReadOnlySpan{double}, int, int, int)"/>
    public MatrixView(ReadOnlySpan<float> values, int rows, int columns, int stride = 0) =>
        Data = StridedRows.Of(
            in MemoryMarshal.GetReference(values), rows, columns, Check(values.Length, rows, columns, stride));

    internal MatrixView(StridedRows data) => Data = data;

    internal MatrixView(Matrix matrix) => Data = StridedRows.Of(matrix);

    /// <summary>The number of rows.</summary>
    public int Rows => Data.Rows;

    /// <summary>The length of a row.</summary>
    public int Columns => Data.Columns;

    internal StridedRows Data { get; }

    /// <summary>One element.</summary>
    public double this[int row, int column]
    {
        get
        {
            Require.InRange(row, 0, Rows - 1);
            Require.InRange(column, 0, Columns - 1);
            return Data[row, column];
        }
    }

    /// <summary>Views an array.</summary>
    public static implicit operator MatrixView(double[,] values) =>
        new(StridedRows.Of(values ?? throw new ArgumentNullException(nameof(values))));

    /// <summary>Views an array.</summary>
    public static implicit operator MatrixView(float[,] values) =>
        new(StridedRows.Of(values ?? throw new ArgumentNullException(nameof(values))));

    /// <summary>
    /// Views native or memory-mapped elements, which may number more than 2^31. The caller answers for the memory
    /// being readable for as long as the view is used.
    /// </summary>
    /// <typeparam name="T"><see cref="double"/> or <see cref="float"/>.</typeparam>
    /// <param name="address">The first element.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="stride">Elements from the start of one row to the start of the next; 0 means no gaps.</param>
    public static MatrixView FromAddress<T>(nint address, int rows, int columns, long stride = 0)
        where T : unmanaged
    {
        if (typeof(T) != typeof(double) && typeof(T) != typeof(float))
        {
            throw Require.Error(nameof(T), $"The element type is {typeof(T).Name}, but must be double or float.");
        }

        if (address == 0 && rows > 0)
        {
            throw new ArgumentNullException(nameof(address), "The matrix has rows, but its address is null.");
        }

        return new(
            StridedRows.Of(
                address, rows, columns, Check(long.MaxValue, rows, columns, stride), typeof(T) == typeof(float)));
    }

    /// <summary>Copies rows that are separate arrays, such as a <c>double[][]</c>, into one new matrix.</summary>
    public static MatrixView CopyOf(IReadOnlyList<double[]> rows) => Gather<double[], double>(rows, static row => row);

    /// <inheritdoc cref="CopyOf(IReadOnlyList{double[]})"/>
    public static MatrixView CopyOf(IReadOnlyList<float[]> rows) => Gather<float[], float>(rows, static row => row);

    /// <summary>Some consecutive rows.</summary>
    public MatrixView Slice(int firstRow, int rows)
    {
        Require.InRange(firstRow, 0, Rows);
        Require.InRange(rows, 0, Rows - firstRow);
        return new(Data.Slice(firstRow, rows));
    }

    /// <summary>The cells of equally long rows, one row after another.</summary>
    internal static T[] Join<TRow, T>(IReadOnlyList<TRow> rows, Func<TRow, ReadOnlyMemory<T>> open, out int columns)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int count = rows.Count;
        columns = count == 0 ? 0 : open(rows[0]).Length;
        Require.InRange((long)count * columns, 0, Array.MaxLength, "The number of values in rows");
        var values = new T[count * columns];
        for (int row = 0; row < count; row++)
        {
            ReadOnlySpan<T> cells = open(rows[row]).Span;
            if (cells.Length != columns)
            {
                throw Require.Error(nameof(rows), $"Row {row} has length {cells.Length}, but row 0 has {columns}.");
            }

            cells.CopyTo(values.AsSpan(row * columns));
        }

        return values;
    }

    private static MatrixView Gather<TRow, T>(IReadOnlyList<TRow> rows, Func<TRow, ReadOnlyMemory<T>> open)
        where T : unmanaged
    {
        T[] values = Join(rows, open, out int columns);
        return new(StridedRows.Of(in MemoryMarshal.GetArrayDataReference(values), rows.Count, columns, columns));
    }

    private static long Check(long length, int rows, int columns, long stride)
    {
        Require.InRange(rows, 0, int.MaxValue);
        Require.InRange(columns, 0, int.MaxValue);
        stride = stride == 0 ? columns : stride;
        Require.InRange(stride, columns, uint.MaxValue);
        long needed = rows == 0 ? 0 : ((rows - 1) * stride) + columns;
        return needed <= length
            ? stride
            : throw Require.Error(
                "values",
                $"values has {length} elements, but {rows} rows of {columns} with stride {stride} need {needed}.");
    }
}
