namespace FlagTrick;

/// <summary>
/// The separate groups of a table in which no one group has a majority, as when a machine runs in several ways. Each
/// is then ordinary, and is trimmed by itself. Trimmed together, the farthest groups would be cut off whole.
/// </summary>
internal sealed class OperatingModes
{
    private const int MostRows = SampleSizes.DetectorGroups, MostModes = 32;

    /// <summary>Rows link within max(2 * median distance to this neighbour, median row length / 2).</summary>
    private const int Neighbor = 4;

    /// <summary>A group with more of the weight than this is the table's one ordinary kind of row.</summary>
    private const double Majority = 0.53;

    /// <summary>A mode's least weight relative to the largest mode, and all modes' least share of the rows.</summary>
    private const double LeastRelativeSize = 0.3, LeastCoverage = 0.75;

    /// <summary>The coverage comes from few rows, and may be too high by this much.</summary>
    private const double CoverageError = 0.04;

    /// <summary>Beyond this many median row lengths from the centre, a mode needs twice the relative size.</summary>
    private const double Far = 10;

    /// <summary>Cells are clipped to this many units, or a huge one would drown other distances in rounding.</summary>
    private const double Limit = 1e4;

    /// <summary>A squared distance below this is a repeated row's.</summary>
    private const double Repeated = 1e-10;

    private readonly DetectorUnits scales;
    private readonly double[][] centers;

    private OperatingModes(DetectorUnits scales, double[][] centers) => (this.scales, this.centers) = (scales, centers);

    public int Count => centers.Length;

    /// <summary>A cautious estimate of the share of the rows that belong to a mode.</summary>
    public double Coverage { get; private init; }

    /// <summary>Returns null if the rows do not fall into such groups.</summary>
    /// <param name="sample">Rows in random order.</param>
    /// <param name="keepsUnits">Whether all features share one unit.</param>
    /// <param name="arena">Scratch.</param>
    public static OperatingModes? Find(RowSample sample, bool keepsUnits, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        RowSample some = sample.Slice(0, Math.Min(sample.Count, MostRows));
        if (some.Count <= 2 * Neighbor)
        {
            return null;
        }

        var scales = DetectorUnits.Of(some, keepsUnits, arena);
        Matrix points = arena.Take(some.Count, some.Rows.Columns);
        double[] lengths = Recycler.Scratch<double>(some.Count);
        for (int row = 0; row < some.Count; row++)
        {
            Standardize(some.Rows[row], scales, points[row]);
            lengths[row] = TensorPrimitives.Norm<double>(points[row]);
        }

        double usual = new Column(lengths).Median(arena);
        List<int>[] groups =
        [
            .. Link(points, usual / 2, arena)
                .Where(group => group.Count > 2 && Vectors.MaxAbs(points[group[0]]) < Limit)
                .OrderByDescending(group => group.Sum(some.Weight))
                .Take(MostModes),
        ];
        groups = Array.FindAll(groups, group =>
            group.Sum(some.Weight) / groups[0].Sum(some.Weight)
            >= LeastRelativeSize * (lengths[group[0]] > Far * usual ? 2 : 1));
        double covered = groups.Sum(group => group.Sum(some.Weight)) / Enumerable.Range(0, some.Count).Sum(some.Weight);
        if (groups.Length < 2 || covered < LeastCoverage)
        {
            return null;
        }

        // The few rows used so far cannot tell a narrow majority from an even split.
        var modes = new OperatingModes(scales, Array.ConvertAll(groups, group => Mean(points, group)))
        {
            Coverage = covered - CoverageError,
        };
        double[] weights = new double[groups.Length];
        int[] assigned = modes.Assign(sample, arena);
        for (int row = 0; row < assigned.Length; row++)
        {
            weights[assigned[row]] += sample.Weight(row);
        }

        return weights.Max() > Majority * weights.Sum() ? null : modes;
    }

    /// <summary>Each row's nearest mode.</summary>
    public int[] Assign(RowSample sample, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Span<double> point = arena.Take(sample.Rows.Columns), distances = arena.Take(Count);
        int[] modes = Recycler.Scratch<int>(sample.Count);
        for (int row = 0; row < modes.Length; row++)
        {
            Standardize(sample.Rows[row], scales, point);
            for (int mode = 0; mode < Count; mode++)
            {
                distances[mode] = TensorPrimitives.Distance<double>(point, centers[mode]);
            }

            modes[row] = TensorPrimitives.IndexOfMin<double>(distances);
        }

        return modes;
    }

    private static void Standardize(ReadOnlySpan<double> row, DetectorUnits scales, Span<double> point)
    {
        TensorPrimitives.Subtract(row, scales.Medians, point);
        TensorPrimitives.Divide<double>(point, scales.Scales, point);
        TensorPrimitives.Clamp<double>(point, -Limit, Limit, point);
    }

    // The connected components of the graph that links near rows.
    private static List<List<int>> Link(Matrix points, double leastReach, Arena arena)
    {
        Matrix squares = arena.Take(points.Rows, points.Rows);
        Distances.Squared(points, points, squares, arena);
        double[] spacings = new double[Math.Min(points.Rows, MostRows / 8)];
        for (int row = 0; row < spacings.Length; row++)
        {
            spacings[row] = new Column(squares[row]).Quantile((Neighbor + 0.5) / points.Rows, arena);
        }

        double spacing = new Column(spacings).Median(arena);
        double reach = spacing < Repeated ? Repeated : Math.Max(4 * spacing, leastReach * leastReach);
        List<List<int>> groups = [];
        List<int> left = [.. Enumerable.Range(0, points.Rows)];
        while (left.Count > 0)
        {
            List<int> group = [left[0]];
            left.RemoveAt(0);
            for (int next = 0; next < group.Count && left.Count > 0; next++)
            {
                int kept = 0;
                for (int index = 0; index < left.Count; index++)
                {
                    if (squares[group[next], left[index]] <= reach)
                    {
                        group.Add(left[index]);
                    }
                    else
                    {
                        left[kept++] = left[index];
                    }
                }

                left.RemoveRange(kept, left.Count - kept);
            }

            groups.Add(group);
        }

        return groups;
    }

    private static double[] Mean(Matrix points, List<int> group)
    {
        double[] mean = new double[points.Columns];
        group.ForEach(row => Vectors.AddScaled(mean, 1.0 / group.Count, points[row]));
        return mean;
    }
}
