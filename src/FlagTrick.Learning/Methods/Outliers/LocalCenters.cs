namespace FlagTrick;

/// <summary>
/// A few means of neighbouring rows, by Lloyd's steps from the first rows of a shuffled sample. They show where in the
/// flag the rows really lie, which one Gaussian cannot, and none of them is a training row.
/// </summary>
internal static class LocalCenters
{
    private const int RowsForCenter = 8;

    /// <summary>Centres per dimension. More would sit in the tails and make false alarms hard to predict.</summary>
    private const int CentersForDimension = 4;

    /// <summary>A centre with fewer members would sit on stray rows, and hide others like them.</summary>
    private const int FewestMembers = 4;

    private const int Steps = 3;

    /// <param name="coordinates">Each row's coordinates.</param>
    /// <param name="rows">The rows to use; at least one.</param>
    /// <param name="weights">Their weights.</param>
    /// <param name="modes">How many of those rows come first as the seeds of separate groups.</param>
    /// <param name="arena">Scratch.</param>
    /// <returns>The centres, one after another.</returns>
    public static double[] Fit(
        Matrix coordinates, ReadOnlySpan<int> rows, ReadOnlySpan<double> weights, int modes, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix points = arena.Take(rows.Length, coordinates.Columns);
        for (int point = 0; point < points.Rows; point++)
        {
            coordinates[rows[point]].CopyTo(points[point]);
        }

        int wanted = Math.Max(modes, Math.Min(points.Rows / RowsForCenter, CentersForDimension * points.Columns));
        int most = Math.Min(points.Rows, CenterTable.Capacity);
        Matrix centers = arena.Copy(points.Slice(0, Math.Clamp(wanted, 1, most)));
        var lloyd = new Lloyd(points, centers, arena)
        {
            Weights = weights,
            FewestMembers = FewestMembers,
        };
        lloyd.Run(Steps);
        return Recycler.Copy<double>(lloyd.Centers.Span);
    }
}
