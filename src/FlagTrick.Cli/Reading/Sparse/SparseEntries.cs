using System.Runtime.InteropServices;

namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>The stored cells of a sparse file, gathered in any order and then sorted into rows.</summary>
internal sealed class SparseEntries(ReadContext context)
{
    /// <summary>A key and a value, in lists that may be half empty.</summary>
    private const int BytesPerEntry = 2 * (sizeof(long) + sizeof(double));

    private readonly List<long> keys = [];
    private readonly List<double> values = [];
    private bool isSorted = true;

    public int Count => keys.Count;

    public int Row(int entry) => (int)(keys[entry] >> 32);

    public int Column(int entry) => (int)keys[entry];

    public double Value(int entry) => values[entry];

    /// <summary>Refuses early what <see cref="Add"/> would refuse late.</summary>
    public void CheckRoom(long entries) => context.CheckUnpacked(
        "its entries", entries > Array.MaxLength ? double.PositiveInfinity : (double)entries * BytesPerEntry);

    public void Add(int row, int column, double value)
    {
        CheckRoom(keys.Count + 1);
        long key = ((long)row << 32) | (uint)column;
        isSorted &= keys.Count == 0 || key > keys[^1];
        keys.Add(key);
        values.Add(value);
    }

    /// <summary>Sorts by row and column, and adds up the entries of one cell, as SciPy does.</summary>
    public void Sort()
    {
        if (isSorted)
        {
            return;
        }

        CollectionsMarshal.AsSpan(keys).Sort(CollectionsMarshal.AsSpan(values));
        int last = 0;
        for (int entry = 1; entry < keys.Count; entry++)
        {
            bool isRepeat = keys[entry] == keys[last];
            if (isRepeat && context.Options.AbsentIsMissing)
            {
                throw context.Error(
                    $"row {Row(entry) + 1} gives a cell twice, but completion takes each cell as observed once.");
            }

            last += isRepeat ? 0 : 1;
            (keys[last], values[last]) = (keys[entry], values[entry] + (isRepeat ? values[last] : 0));
        }

        if (keys.Count - last - 1 is > 0 and int repeats)
        {
            context.Notice($"a cell is given again {Wording.Count(repeats, "time")}; its values are added up.");
            keys.RemoveRange(last + 1, repeats);
            values.RemoveRange(last + 1, repeats);
        }
    }
}
