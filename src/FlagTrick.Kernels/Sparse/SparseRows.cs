using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Compressed sparse rows in memory that does not move. Each row's columns rise, and are in range.</summary>
internal readonly unsafe record struct SparseRows(Integers Starts, Integers Columns, Matrix Values, int Features)
{
    public int Rows => Starts.Count - 1;

    public int Entries => Starts[Rows];

    [MethodImpl(Hot.Inline)]
    public Span<int> ColumnsOf(int row) => new(Columns.Data + Starts[row], Starts[row + 1] - Starts[row]);

    [MethodImpl(Hot.Inline)]
    public Span<double> ValuesOf(int row) => new(Values.Data + Starts[row], Starts[row + 1] - Starts[row]);

    /// <summary>The first row of one of several runs that hold about equally many entries.</summary>
    public int FirstRowOf(int part, int parts)
    {
        int found = Starts.Span.BinarySearch((int)((long)Entries * part / parts));
        return part == 0 ? 0 : part == parts ? Rows : found >= 0 ? found : ~found;
    }

    /// <summary>Adds a row's entries to a dense one.</summary>
    public void AddTo(int row, Span<double> dense)
    {
        for (int entry = Starts[row]; entry < Starts[row + 1]; entry++)
        {
            dense[Columns[entry]] += Values.Data[entry];
        }
    }

    /// <summary>The same entries by column, in the caller's arena scope.</summary>
    [MethodImpl(Hot.Kernel)]
    public SparseRows Transpose(Arena arena)
    {
        var result = new SparseRows(
            arena.TakeIntegers(Features + 1), arena.TakeIntegers(Entries), arena.Take(1, Entries), Rows);
        Span<int> starts = result.Starts.Span;
        starts.Clear();
        foreach (int column in Columns.Span[..Entries])
        {
            starts[column]++;
        }

        for (int column = 1; column <= Features; column++)
        {
            starts[column] += starts[column - 1];
        }

        // Each column is filled backwards, so its end offset counts down to its start offset.
        for (int row = Rows - 1; row >= 0; row--)
        {
            for (int entry = Starts[row]; entry < Starts[row + 1]; entry++)
            {
                int place = --starts[Columns[entry]];
                result.Columns[place] = row;
                result.Values.Data[place] = Values.Data[entry];
            }
        }

        return result;
    }
}
