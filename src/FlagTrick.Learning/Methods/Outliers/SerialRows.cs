using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// Tells whether rows are clearly a time series. In one, a feature moves less in one row than in two, and far less than
/// in eight. In a table that is sorted by class, all rows of a class are equally far apart.
/// </summary>
internal static class SerialRows
{
    private const int Far = 8, FewestRows = 100, MostFeatures = 16;

    /// <summary>
    /// The least lead of a serial feature: P(lag 1 is nearer than lag 8) - P(lag 8 is nearer than lag 1).
    /// </summary>
    private const double LeastLead = 0.25;

    /// <summary>The least ratio of the lead over lag 2 to the lead over lag 8. Runs of one class give 1/8.</summary>
    private const double LeastNearLead = 0.25;

    /// <summary>At least this share of the features that move must be serial.</summary>
    private const double LeastShare = 0.12;

    public static bool AreIn(StridedRows rows, long seed, Arena arena)
    {
        if (rows.Rows < FewestRows)
        {
            return false;
        }

        using Arena.Scope scope = arena.Open();
        Span<int> anchors = arena.TakeIntegers(Math.Min(SampleSizes.Order, rows.Rows - Far)).Span;
        Sampler.Pick(rows.Rows - Far, anchors, seed);
        (int moving, int serial, Lead near, Lead far) = (0, 0, default, default);
        for (int index = 0, count = Math.Min(rows.Columns, MostFeatures); index < count; index++)
        {
            (Lead second, Lead eighth, Lead rises) = Compare(rows, (int)((long)index * rows.Columns / count), anchors);
            moving += eighth.Votes > 0 ? 1 : 0;

            // A column that only rises or only falls is one that the table was sorted by.
            if (eighth.Exceeds(LeastLead, errors: 4) && Math.Abs(rises.Share) < 0.8)
            {
                (serial, near, far) = (serial + 1, near + second, far + eighth);
            }
        }

        return serial > 0 && serial >= LeastShare * moving && near.Exceeds(LeastNearLead * far.Share, errors: 3);
    }

    [MethodImpl(Hot.Kernel)]
    private static (Lead Second, Lead Eighth, Lead Rises) Compare(
        StridedRows rows, int feature, ReadOnlySpan<int> anchors)
    {
        Lead second = default, eighth = default, rises = default;
        foreach (int row in anchors)
        {
            double value = rows[row, feature], move = rows[row + 1, feature] - value;
            second += Lead.Of(Math.Abs(rows[row + 2, feature] - value) - Math.Abs(move));
            eighth += Lead.Of(Math.Abs(rows[row + Far, feature] - value) - Math.Abs(move));
            rises += Lead.Of(move);
        }

        return (second, eighth, rises);
    }

    /// <summary>A sign test: Sum is the positive differences less the negative, and Votes counts both.</summary>
    private readonly record struct Lead(int Sum, int Votes)
    {
        public double Share => (double)Sum / Math.Max(Votes, 1);

        public static Lead operator +(Lead left, Lead right) => new(left.Sum + right.Sum, left.Votes + right.Votes);

        public static Lead Of(double difference) =>
            new((difference > 0 ? 1 : 0) - (difference < 0 ? 1 : 0), Math.Abs(difference) > 0 ? 1 : 0);

        /// <summary>Whether its share exceeds the least, and is the given number of standard errors above 0.</summary>
        public bool Exceeds(double least, double errors) => Share > least && Sum > errors * Math.Sqrt(Votes);
    }
}
