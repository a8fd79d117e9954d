namespace FlagTrick;

/// <summary>Tests fills on cells that are hidden from them.</summary>
internal static class HiddenCells
{
    /// <summary>The share of a row's observed cells that is hidden to test the fills.</summary>
    private const double HiddenShare = 0.1;

    /// <summary>The rows that are tested even after the deadline.</summary>
    private const int HurriedRows = 16;

    /// <summary>A copy of some rows with more holes, in the caller's arena scope.</summary>
    public static RowSample Hide(RowSample rows, long seed, Arena arena)
    {
        var random = new SplitMix(seed + 1);
        Matrix hidden = arena.Copy(rows.Rows);
        foreach (ref double cell in hidden.Span)
        {
            cell = random.NextDouble() < HiddenShare ? double.NaN : cell;
        }

        return rows with { Rows = hidden };
    }

    /// <summary>The mean products of the Gaussians' errors on the cells that were hidden.</summary>
    public static Matrix Test(
        FactorGaussian[] parts,
        RowSample whole,
        RowSample hidden,
        double[] limits,
        Peers peers,
        Arena arena,
        Deadline deadline = default)
    {
        int features = whole.Rows.Columns;
        Matrix sums = arena.TakeZeroed(parts.Length + 1, parts.Length), fills = arena.Take(parts.Length, features);
        Span<double> scratch = arena.Take(parts.Max(part => part.Room)), errors = arena.Take(parts.Length);
        for (int row = 0; row < whole.Count && (row < HurriedRows || !deadline.HasPassed); row++)
        {
            fills.Clear();
            for (int part = 0; part < parts.Length; part++)
            {
                parts[part].AddFill(hidden.Rows[row], 1, fills[part], scratch);
            }

            for (int feature = 0; feature < features; feature++)
            {
                if (double.IsNaN(hidden.Rows[row, feature]) && whole.Rows[row, feature] is var truth and not double.NaN)
                {
                    for (int part = 0; part < parts.Length; part++)
                    {
                        double low = Math.Min(limits[feature], truth),
                            high = Math.Max(limits[features + feature], truth);
                        errors[part] = Math.Clamp(fills[part, feature], low, high) - truth;
                    }

                    for (int part = 0; part < parts.Length; part++)
                    {
                        Vectors.AddScaled(sums[part], whole.Weight(row) * errors[part], errors);
                    }

                    sums[parts.Length, 0] += whole.Weight(row);
                }
            }
        }

        peers.Sum(sums.Span);
        Vectors.Scale(sums, sums[parts.Length, 0] > 0 ? 1 / sums[parts.Length, 0] : 0);
        return sums.Slice(0, parts.Length);
    }
}
