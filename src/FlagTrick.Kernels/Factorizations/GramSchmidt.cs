namespace FlagTrick.Kernels;

/// <summary>Orthonormalises rows in order, which keeps the span of every prefix, and so keeps a flag.</summary>
/// <remarks>Reorthogonalised as in Daniel, Gragg, Kaufman and Stewart (1976).</remarks>
internal static class GramSchmidt
{
    /// <summary>Within this factor of 1, a length can be squared safely.</summary>
    private const double SafeRange = 1e100;

    private const int MaxRounds = 6;

    /// <summary>Many rows go in panels of this height, so that most of the work is matrix products.</summary>
    private const int Panel = 24;

    /// <summary>
    /// Orthonormalises the rows after the first <paramref name="done"/>. A row with nothing new is replaced by a
    /// pseudo-random direction, so the result always has full rank.
    /// </summary>
    public static void Run(Matrix vectors, int done, Arena arena)
    {
        for (; vectors.Rows - done > 2 * Panel; done += Panel)
        {
            RunPanel(vectors.Slice(0, done + Panel), done, arena);
        }

        RunPanel(vectors, done, arena);
    }

    private static void RunPanel(Matrix vectors, int done, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int count = vectors.Rows - done;
        Matrix old = vectors.Slice(0, done);
        Matrix fresh = vectors.Slice(done, count);
        Matrix overlaps = arena.Take(count, vectors.Rows);
        Span<double> lengths = arena.Take(count);
        var random = new SplitMix(vectors.Rows);

        // A round that keeps most of every row's length leaves only rounding errors.
        bool settled = false;
        for (int round = 0; round < MaxRounds && !settled; round++)
        {
            settled = true;
            for (int row = 0; row < count; row++)
            {
                lengths[row] = round == 0 ? SafeLength(fresh[row]) : 1;
            }

            Remove(fresh, old, overlaps);
            for (int row = 0; row < count; row++)
            {
                double length = RemoveFully(fresh.Slice(row, 1), fresh.Slice(0, row), overlaps, lengths[row]);
                settled &= length > 0.7 * lengths[row];
                if (!(length > 16 * Rounding.Epsilon * lengths[row]))
                {
                    random.FillUniform(fresh[row]);
                    length = RemoveFully(
                        fresh.Slice(row, 1), vectors.Slice(0, done + row), overlaps, double.PositiveInfinity);
                }

                Vectors.Scale(fresh[row], 1 / length);
            }
        }
    }

    /// <summary>Takes from each target its part in the span of orthonormal rows; overlaps is scratch.</summary>
    public static void Remove(Matrix targets, Matrix basis, Matrix overlaps)
    {
        if (basis.Rows > 0)
        {
            overlaps = overlaps.Slice(0, targets.Rows, 0, basis.Rows);
            Product.Dots(targets, basis, overlaps);
            Product.Add(overlaps, basis, targets, -1);
        }
    }

    /// <summary>Like <see cref="Remove"/> for one row, and twice if the first time took much of its length.</summary>
    /// <returns>The row's new length.</returns>
    public static double RemoveFully(Matrix row, Matrix basis, Matrix overlaps, double length)
    {
        Remove(row, basis, overlaps);
        double remaining = Vectors.Norm(row[0]);
        if (remaining >= 0.7 * length || basis.Rows == 0)
        {
            return remaining;
        }

        Remove(row, basis, overlaps);
        return Vectors.Norm(row[0]);
    }

    // Rescales a row whose squares would leave the range of doubles.
    private static double SafeLength(Span<double> row)
    {
        double length = Vectors.Norm(row);
        if (length is > 1 / SafeRange and < SafeRange)
        {
            return length;
        }

        Vectors.Scale(row, Rounding.UnitScale(Vectors.MaxAbs(row)));
        return Vectors.Norm(row);
    }
}
