using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// A tidy, scaled copy of sparse samples, in the caller's arena scope. The centre is kept as a separate offset, and not
/// subtracted from the entries. That would cause cancellation in a column far from 0, but such a column has no zeros,
/// so columns with no zeros are centred in place.
/// </summary>
internal readonly struct SparseData
{
    /// <summary>
    /// Two rows: 1 for each column that is centred in place, and what has been subtracted from it so far.
    /// </summary>
    private readonly Matrix inPlace;

    /// <param name="samples">The rows and their weights.</param>
    /// <param name="transform">
    /// The first centre, and the scale. If it fills missing cells, absent cells are missing.
    /// </param>
    /// <param name="arena">Holds the copy.</param>
    public SparseData(Samples samples, RowTransform transform, Arena arena)
    {
        BlockReader.CheckWeights(samples.Weights, samples.Count, 0);
        SparseRows rows = Copy(samples.Sparse, transform.FillsMissing, arena);
        Matrix weights = samples.Weights.IsEmpty ? default : arena.Copy(samples.Weights, 1, rows.Rows);
        Rows = new(rows, arena.TakeZeroed(1, rows.Features), arena.TakePadded(1, rows.Rows), weights);
        inPlace = arena.TakeZeroed(2, rows.Features);
        HasInPlace = MarkFullColumns(transform.FillsMissing);
        TensorPrimitives.Multiply<double>(inPlace[0], transform.Center[0], inPlace[1]);
        if (HasInPlace || !samples.Scale.IsEmpty)
        {
            Adjust(inPlace[1], transform.Factors[0]);
        }

        Recenter(transform, arena);
    }

    public CenteredSparseRows Rows { get; }

    public bool HasInPlace { get; }

    /// <summary>Checks the entries and copies them, with each row's columns rising.</summary>
    public static SparseRows Copy(SparseView view, bool absentIsMissing, Arena arena)
    {
        var rows = new SparseRows(
            arena.TakeIntegers(view.Rows + 1), arena.TakeIntegers(view.Entries), arena.Take(1, view.Entries),
            view.Columns);
        if (view.TryCopy(rows))
        {
            return rows;
        }

        int filled = rows.Starts[0] = 0;
        for (int row = 0; row < view.Rows; row++)
        {
            filled += view.CopyRow(row, rows.Columns.Span[filled..], rows.Values[0][filled..], absentIsMissing);
            rows.Starts[row + 1] = filled;
        }

        return rows;
    }

    /// <summary>Follows a centre that has moved. The rows' lengths are stale until the next survey.</summary>
    public void Recenter(RowTransform transform, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> offset = Rows.Offset[0], moves = arena.Take(offset.Length), ones = arena.Take(offset.Length);
        for (int column = 0; column < offset.Length; column++)
        {
            double move = (transform.Center[0, column] - inPlace[1, column]) * transform.Factors[0, column];
            (moves[column], offset[column]) = inPlace[0, column] > 0 ? (move, 0) : (0.0, move);
            inPlace[1, column] = inPlace[0, column] * transform.Center[0, column];
        }

        if (HasInPlace && moves.ContainsAnyExcept(0.0))
        {
            ones.Fill(1);
            Adjust(moves, ones);
        }
    }

    /// <summary>The size of the largest entry or offset.</summary>
    public double Magnitude => Math.Max(Vectors.MaxAbs(Values), Vectors.MaxAbs(Rows.Offset));

    public void Scale(double factor)
    {
        Vectors.Scale(Values, factor);
        Vectors.Scale(Rows.Offset, factor);
    }

    private Span<double> Values => Rows.Rows.Values[0][..Rows.Rows.Entries];

    [MethodImpl(Hot.Kernel)]
    private bool MarkFullColumns(bool marksAll)
    {
        SparseRows rows = Rows.Rows;
        Span<double> counts = inPlace[0];
        if (marksAll)
        {
            counts.Fill(1);
            return true;
        }

        // Counts the columns that every row so far has stored. In most tables that reaches 0 within a few rows.
        int full = counts.Length;
        for (int row = 0; row < rows.Rows && full > 0; row++)
        {
            full = 0;
            foreach (int column in rows.ColumnsOf(row))
            {
                full += ++counts[column] == row + 1 ? 1 : 0;
            }
        }

        foreach (ref double count in counts)
        {
            count = count == rows.Rows ? 1 : 0;
        }

        return full > 0;
    }

    [MethodImpl(Hot.Kernel)]
    private void Adjust(ReadOnlySpan<double> subtracted, ReadOnlySpan<double> factors)
    {
        Span<double> values = Values;
        ReadOnlySpan<int> columns = Rows.Rows.Columns.Span;
        for (int entry = 0; entry < values.Length; entry++)
        {
            values[entry] = (values[entry] - subtracted[columns[entry]]) * factors[columns[entry]];
        }
    }
}
