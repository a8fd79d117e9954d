namespace FlagTrick;

/// <summary>Rows for the methods that compare them pair by pair.</summary>
internal static class Points
{
    /// <summary>A copy of the rows, centred on their mean to avoid catastrophic cancellation in distances.</summary>
    public static RowData Centered(Samples samples, string method, Arena arena, string name = "samples")
    {
        samples.RequireInMemory(method, allowWeights: false);
        var data = new RowData(samples, arena, name: name);
        Centers.MoveToMean(ref data);
        data.Survey(RowStorage.Cached);
        return data;
    }

    /// <summary>Fails early if a method's square matrices do not fit in memory, and names the alternative.</summary>
    public static void RequireRoom(
        long rows, long columns, double copies, string method, FlagMessage alternative, Arena arena)
    {
        double bytes = copies * rows * columns * sizeof(double);
        if (bytes > arena.AvailableBytes || rows * columns > Array.MaxLength)
        {
            FormattableString limit = bytes > arena.AvailableBytes
                ? $"only {arena.AvailableBytes / 1e6:N0} MB are available"
                : (FormattableString)$"one matrix may hold at most 2^31 values";
            throw Require.TooLarge(
                alternative.Subject,
                $"{method} needs {bytes / 1e6:N0} MB for matrices of {rows} x {columns}, and {limit}. {alternative}");
        }
    }
}
