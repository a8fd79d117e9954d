namespace FlagTrick;

/// <summary>
/// Dense affinities for <see cref="SpectralProblem"/>. For many rows, use
/// <see cref="Graph.NearestNeighbors(Samples, int, Workspace)"/>.
/// </summary>
public static class Affinity
{
    /// <summary>The rows between two looks at the clock; a multiple of every product's tile.</summary>
    private const int BlockRows = 384;

    private static readonly FlagMessage SparseAlternative = FlagMessage.Create(
        "GraphNeighbors", $"Use a nearest-neighbour graph instead, which a fit takes from {"GraphNeighbors"}.");

    /// <summary>Writes the n x n matrix exp(-|x_i - x_j|^2 / (2 width^2)).</summary>
    /// <param name="samples">Rows in memory, without weights.</param>
    /// <param name="affinity">Receives the matrix.</param>
    /// <param name="workspace">Scratch memory.</param>
    /// <param name="width">
    /// By default the median of all n x n distances, or of the positive ones if that is zero.
    /// </param>
    /// <returns>The width used.</returns>
    public static double Gaussian(Samples samples, Span<double> affinity, Workspace workspace, double? width = null)
    {
        using Call call = Call.Begin(workspace);
        samples = samples.ToDense(call.Arena);
        int count = samples.Rows.Rows;
        samples.RequireInMemory("A Gaussian affinity");
        Require.Length(affinity.Length, (long)count * count, nameof(affinity), "the number of rows, squared");
        Matrix result = Gaussian(samples, ref width, call.Arena);
        result.Span.CopyTo(affinity);
        return width!.Value;
    }

    /// <summary>The number of connected components of a symmetric affinity. An isolated node is one.</summary>
    public static int CountComponents(MatrixView affinity, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Require.Symmetric(affinity, affinity.Rows, nameof(affinity), allowNegative: false);
        var components = new Components(call.Arena.TakeIntegers(affinity.Rows).Span);
        for (int row = 0; row < affinity.Rows && components.Count > 1; row++)
        {
            for (int column = row + 1; column < affinity.Rows; column++)
            {
                if (affinity.Data[row, column] > 0)
                {
                    components.Join(row, column);
                }
            }
        }

        return components.Count;
    }

    /// <summary>The matrix in the caller's arena scope. A null width is replaced with the one used.</summary>
    /// <returns>An empty matrix if the deadline passed first.</returns>
    internal static Matrix Gaussian(Samples samples, ref double? width, Arena arena, Deadline deadline = default)
    {
        int count = samples.Rows.Rows;
        Require.Positive(width ?? 1, nameof(width));
        Points.RequireRoom(count, count, 1.5, "A Gaussian affinity", SparseAlternative, arena);
        Matrix result = arena.Take(count, count);
        using Arena.Scope scope = arena.Open();
        RowData data = Points.Centered(samples, "A Gaussian affinity", arena);
        for (int first = 0; first < count; first += BlockRows)
        {
            if (count > BlockRows && deadline.HasPassed)
            {
                return default;
            }

            int rows = Math.Min(BlockRows, count - first);
            Distances.Squared(data.Cached.Slice(first, rows), data.Cached, result.Slice(first, rows), arena);
        }

        width ??= Distances.Median(result, arena) / data.Unit;
        Distances.Gaussian(result.Span, width.Value * data.Unit);
        return result;
    }
}
