namespace FlagTrick;

/// <summary>Shares out a generated function's one array of doubles, and reuses the parts that are done with.</summary>
internal sealed class CWork
{
    private readonly SortedList<int, int> taken = [];

    /// <summary>The length that the array needs.</summary>
    public int Length { get; private set; }

    /// <summary>Whole vectors of four.</summary>
    public static int Pad(int cells) => (cells + 3) / 4 * 4;

    /// <summary>Returns the first place where that many cells are free.</summary>
    public int Take(int cells)
    {
        int place = 0;
        foreach ((int start, int length) in taken)
        {
            place = start - place >= Pad(cells) ? place : start + length;
        }

        taken.Add(place, Pad(cells));
        Length = Math.Max(Length, place + Pad(cells));
        return place;
    }

    public void Free(int place) => taken.Remove(place);
}
