namespace FlagTrick;

/// <summary>The refusals of a set of rows, each of which names its cause.</summary>
internal static class RowChecks
{
    /// <summary>A total weight below this could not be divided by safely.</summary>
    private const double LeastTotalWeight = 1e-100;

    public static void RequireShape(Samples samples, string name)
    {
        Require.InRange(samples.Features, 1, int.MaxValue - 64, "The number of features");
        if (samples.Source is not null && !(samples.Weights.IsEmpty && samples.Labels.IsEmpty))
        {
            throw Require.Error(name, $"The weights and labels of a row source belong in its blocks.");
        }
    }

    public static void RequireRows(double count, double weight, string name)
    {
        if (count == 0)
        {
            throw Require.Error(name, $"{name} has no rows.");
        }

        if (!(weight > LeastTotalWeight))
        {
            throw Require.Error(
                name, $"{name} has no rows with weight: the total is {weight}, but must be above 1e-100.");
        }
    }

    /// <summary>Finds the cell to blame for a sum over the rows that is not finite.</summary>
    public static ArgumentException BlameCell(Samples samples, bool allowMissing, string name)
    {
        // Sparse entries were checked as they were copied.
        foreach (RawBlock block in new BlockReader(samples.IsSparse ? default : samples))
        {
            Require.Finite(new MatrixView(block.Rows), name, block.First, allowMissing);
        }

        // If the cell is in another process, that one has just failed, and this exchange throws here too.
        samples.Peers.Agree(stop: null);
        return Require.Error(name, $"{name} holds values too large to add up. Keep them below 1e290, after scaling.");
    }
}
