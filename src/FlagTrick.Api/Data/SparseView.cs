using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// A read-only view of compressed sparse rows of <see cref="double"/> or <see cref="float"/>, in the layout of SciPy's
/// <c>csr_matrix</c>. It converts to <see cref="Samples"/>, and copies nothing.
/// </summary>
/// <remarks>
/// An absent cell is 0, except in completion, where it is unobserved. A row's columns may come in any order. Entries
/// of the same cell are added up, except in completion, where they are an error.
/// A column out of range is an error that names its row.
/// <para>
/// A fit subtracts the centre from each product instead of from the cells. Only a column with no zeros is centred in
/// place, since it may lie far from 0. A model starts out ready for the kind of rows that it was fitted to, and a
/// loaded one for dense rows. Its first call with the other kind allocates copies of its basis.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// // The rows are (5, 0, 0, 1), (0, 2, 0, 0) and (0, 0, 3, 4).
/// var counts = new SparseView(new float[] { 5, 1, 2, 3, 4 }, [0, 3, 1, 2, 3], [0, 2, 3, 5], columns: 4);
/// FlagModel model = NestedPca.Fit(counts, [1, 2]);
/// double[] coordinates = new double[counts.Rows * 2];
/// model.Transform(counts, coordinates);
/// </code>
/// </example>
public readonly ref struct SparseView
{
    private readonly ReadOnlySpan<double> doubles;
    private readonly ReadOnlySpan<float> singles;
    private readonly ReadOnlySpan<int> indices;
    private readonly ReadOnlySpan<int> starts;

    /// <summary>Views three spans as rows.</summary>
    /// <param name="values">The stored entries, row after row.</param>
    /// <param name="columnIndices">Each entry's column, from 0.</param>
    /// <param name="rowStarts">Where each row's entries start, and then where the last row's end.</param>
    /// <param name="columns">The length of a row.</param>
    public SparseView(
        ReadOnlySpan<double> values, ReadOnlySpan<int> columnIndices, ReadOnlySpan<int> rowStarts, int columns)
        : this(values, default, columnIndices, rowStarts, columns) => Check(values.Length);

    /// <inheritdoc cref="SparseView(ReadOnlySpan{double}, ReadOnlySpan{int}, ReadOnlySpan{int}, int)"/>
    public SparseView(
        ReadOnlySpan<float> values, ReadOnlySpan<int> columnIndices, ReadOnlySpan<int> rowStarts, int columns)
        : this(default, values, columnIndices, rowStarts, columns) => Check(values.Length);

    private SparseView(
        ReadOnlySpan<double> doubles,
        ReadOnlySpan<float> singles,
        ReadOnlySpan<int> indices,
        ReadOnlySpan<int> starts,
        int columns)
    {
        this.doubles = doubles;
        this.singles = singles;
        this.indices = indices;
        this.starts = starts;
        Columns = columns;
    }

    /// <summary>The number of rows.</summary>
    public int Rows => Math.Max(0, starts.Length - 1);

    /// <summary>The length of a row.</summary>
    public int Columns { get; }

    internal bool IsSingle => !singles.IsEmpty;

    internal int Entries => starts.IsEmpty ? 0 : starts[^1] - starts[0];

    /// <summary>Some consecutive rows.</summary>
    public SparseView Slice(int firstRow, int rows)
    {
        Require.InRange(firstRow, 0, Rows);
        Require.InRange(rows, 0, Rows - firstRow);
        return starts.IsEmpty ? this : new(doubles, singles, indices, starts.Slice(firstRow, rows + 1), Columns);
    }

    internal int EntriesOf(int row) => starts[row + 1] - starts[row];

    /// <summary>A copy of some rows, as they are, in the caller's arena scope.</summary>
    internal SparseView Gather(scoped ReadOnlySpan<int> chosen, Arena arena)
    {
        Span<int> firsts = arena.TakeIntegers(chosen.Length + 1).Span;
        firsts[0] = 0;
        for (int row = 0; row < chosen.Length; row++)
        {
            firsts[row + 1] = checked(firsts[row] + EntriesOf(chosen[row]));
        }

        Span<int> columns = arena.TakeIntegers(firsts[^1]).Span;
        Span<double> values = arena.Take(firsts[^1]);
        for (int row = 0; row < chosen.Length; row++)
        {
            Range place = firsts[row]..firsts[row + 1];
            CopyEntries(starts[chosen[row]], columns[place], values[place]);
        }

        return new(values, default, columns, firsts, Columns);
    }

    /// <summary>
    /// Copies a row with its columns rising, and each cell once. Returns how many entries that leaves.
    /// </summary>
    /// <param name="row">The row.</param>
    /// <param name="columns">Room for its columns.</param>
    /// <param name="values">Room for its values.</param>
    /// <param name="absentIsMissing">Whether to leave out NaN, and to refuse a cell that is given twice.</param>
    [MethodImpl(Hot.Kernel)]
    internal int CopyRow(int row, Span<int> columns, Span<double> values, bool absentIsMissing)
    {
        (int start, int count) = (starts[row], EntriesOf(row));
        columns = columns[..count];
        values = values[..count];
        CopyEntries(start, columns, values);
        int last = -1;
        bool isTidy = true;
        for (int entry = 0; entry < columns.Length; last = columns[entry++])
        {
            isTidy &= columns[entry] > last & double.IsFinite(values[entry]);
        }

        return isTidy && last < Columns ? count : Tidy(row, columns, values, absentIsMissing);
    }

    /// <summary>Copies every row at once. Returns false if some row has to be tidied or refused instead.</summary>
    [MethodImpl(Hot.Kernel)]
    internal bool TryCopy(SparseRows rows)
    {
        const int Piece = 1 << 12;
        TensorPrimitives.Subtract(starts, starts[0], rows.Starts.Span);
        long falls = 0;
        for (int first = 0; first < Entries; first += Piece)
        {
            int count = Math.Min(Piece, Entries - first);
            Span<double> values = rows.Values[0].Slice(first, count);
            Span<int> columns = rows.Columns.Span.Slice(first, count);
            CopyEntries(starts[0] + first, columns, values);
            if (!double.IsFinite(Vectors.Dot(values, values)) || TensorPrimitives.Min<int>(columns) < 0
                || TensorPrimitives.Max<int>(columns) >= Columns)
            {
                return false;
            }

            falls += CountFalls(rows.Columns.Span[Math.Max(first - 1, 0)..(first + count)]);
        }

        // A column index may fail to rise only at the start of a row.
        for (int row = 0; row < Rows; row++)
        {
            (int start, int end) = (rows.Starts[row], rows.Starts[row + 1]);
            if (end < start || end > Entries)
            {
                return false;
            }

            falls -= start > 0 && start < end && rows.Columns[start] <= rows.Columns[start - 1] ? 1 : 0;
        }

        return falls == 0;
    }

    /// <summary>Writes the columns' means. Returns false if an entry is faulty, or a column has no zero.</summary>
    [MethodImpl(Hot.Kernel)]
    internal bool TryMean(Span<double> means, Span<int> counts)
    {
        means.Clear();
        ReadOnlySpan<int> columns = indices[starts[0]..starts[^1]];
        if (columns.ContainsAnyExceptInRange(0, means.Length - 1))
        {
            return false;
        }

        ReadOnlySpan<double> wide = IsSingle ? default : doubles.Slice(starts[0], columns.Length);
        ReadOnlySpan<float> narrow = IsSingle ? singles.Slice(starts[0], columns.Length) : default;
        for (int entry = 0; entry < columns.Length; entry++)
        {
            means[columns[entry]] += narrow.IsEmpty ? wide[entry] : narrow[entry];
        }

        // The first rows nearly always show that every column has a zero.
        Vectors.Scale(means, 1.0 / Rows);
        return (HasZeros(Math.Min(Rows, 256), counts) || HasZeros(Rows, counts))
            && double.IsFinite(Vectors.MaxAbs(means));
    }

    /// <summary>Writes a row with all its cells.</summary>
    internal void CopyRow(int row, Span<double> cells, bool absentIsMissing)
    {
        cells.Fill(absentIsMissing ? double.NaN : 0);
        for (int entry = starts[row]; entry < starts[row + 1]; entry++)
        {
            (int column, double value) = (indices[entry], IsSingle ? singles[entry] : doubles[entry]);
            RequireEntry(row, column, value, absentIsMissing);
            cells[column] = !absentIsMissing ? cells[column] + value
                : double.IsNaN(value) ? cells[column]
                : double.IsNaN(cells[column]) ? value
                : throw Repeated(row, column);
        }
    }

    private static ArgumentException Repeated(int row, int column) => Require.Error(
        "samples", $"{MessageTerm.Row(row)} has two values for {MessageTerm.Column(column)}, but a cell is observed once.");

    [MethodImpl(Hot.Kernel)]
    private static int CountFalls(ReadOnlySpan<int> columns)
    {
        Vector<int> tally = default;
        int entry = 1;
        for (; entry + Vector<int>.Count <= columns.Length; entry += Vector<int>.Count)
        {
            tally -= Vector.LessThanOrEqual(new Vector<int>(columns[entry..]), new Vector<int>(columns[(entry - 1)..]));
        }

        int falls = Vector.Sum(tally);
        for (; entry < columns.Length; entry++)
        {
            falls += columns[entry] <= columns[entry - 1] ? 1 : 0;
        }

        return falls;
    }

    private bool HasZeros(int firstRows, Span<int> counts)
    {
        counts.Clear();
        foreach (int column in indices[starts[0]..starts[firstRows]])
        {
            counts[column]++;
        }

        return TensorPrimitives.Max<int>(counts) < firstRows;
    }

    private void CopyEntries(int start, Span<int> columns, Span<double> values)
    {
        indices.Slice(start, columns.Length).CopyTo(columns);
        if (IsSingle)
        {
            Vectors.Convert(singles.Slice(start, values.Length), values);
        }
        else
        {
            doubles.Slice(start, values.Length).CopyTo(values);
        }
    }

    private int Tidy(int row, Span<int> columns, Span<double> values, bool absentIsMissing)
    {
        columns.Sort(values);
        int count = 0;
        for (int entry = 0; entry < columns.Length; entry++)
        {
            RequireEntry(row, columns[entry], values[entry], absentIsMissing);
            if (double.IsNaN(values[entry]))
            {
                continue;
            }

            if (count > 0 && columns[count - 1] == columns[entry])
            {
                values[count - 1] += absentIsMissing ? throw Repeated(row, columns[entry]) : values[entry];
            }
            else
            {
                (columns[count], values[count++]) = (columns[entry], values[entry]);
            }
        }

        return count;
    }

    private void RequireEntry(int row, int column, double value, bool allowsMissing)
    {
        if ((uint)column >= (uint)Columns)
        {
            throw Require.Error(
                "samples", $"Row {row} has an entry in column {column}, but the columns run from 0 to {Columns - 1}.");
        }

        if (!double.IsFinite(value) && !(allowsMissing && double.IsNaN(value)))
        {
            throw Require.Error(
                "samples", $"The sparse rows hold {value} at row {row}, column {column}; every value must be finite.");
        }
    }

    private void Check(int values)
    {
        Require.InRange(Columns, 1, int.MaxValue, "columns");
        Require.Length(indices.Length, values, "columnIndices", "one for each value");
        Require.InRange(starts.Length, 1, int.MaxValue, "The length of rowStarts");
        for (int row = 0; row < starts.Length; row++)
        {
            int least = row == 0 ? 0 : starts[row - 1];
            if (starts[row] < least || starts[row] > values)
            {
                throw Require.Error(
                    "rowStarts", $"rowStarts holds {starts[row]} at index {row}, but must be from {least} to {values}.");
            }
        }
    }
}
