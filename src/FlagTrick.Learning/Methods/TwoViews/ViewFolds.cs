namespace FlagTrick;

/// <summary>A sample of two views, standardised, on which choices are tried out by five folds.</summary>
internal readonly struct ViewFolds
{
    public const int Count = 5;

    private readonly Matrix rows, target;

    /// <summary>Copies the sample into the caller's arena scope.</summary>
    public ViewFolds(Samples samples, Samples second, long seed, Arena arena)
    {
        Span<int> chosen = arena.TakeIntegers(Math.Min(samples.Count, SampleSizes.Views(samples.Features))).Span;
        Sampler.Pick(samples.Count, chosen, seed);
        (rows, target) = (arena.Take(chosen.Length, samples.Features), arena.Take(chosen.Length, second.Features));
        Matrix weights = arena.Take(1, chosen.Length);
        int count = 0;
        foreach (int row in chosen)
        {
            samples.Rows.Data.CopyRow(row, rows[count]);
            second.Rows.Data.CopyRow(row, target[count]);
            count += (weights[0, count] = samples.Weights.IsEmpty ? 1 : samples.Weights[row]) > 0 ? 1 : 0;
        }

        (rows, target) = (rows.Slice(0, count), target.Slice(0, count));
        Weights = weights.Slice(0, 1, 0, count);
        if (count > 0)
        {
            Scales = arena.Copy(Standardize(rows, Weights, arena).Scale, 1, rows.Columns);
            Standardize(target, Weights, arena);
        }
    }

    /// <summary>Each feature's deviation, or 0 if it is constant.</summary>
    public Matrix Scales { get; }

    /// <summary>Whether there are rows enough to hold some out.</summary>
    public bool AreUsable => rows.Rows >= 2 * Count;

    /// <summary>The fewest rows that a fold learns from.</summary>
    public int TrainingRows => rows.Rows - ((rows.Rows + Count - 1) / Count);

    private Matrix Weights { get; }

    /// <summary>
    /// Copies both views with the fold's own rows last, centred on the others' mean. Each row is multiplied by the root
    /// of its weight. Returns how many rows come first, to learn from.
    /// </summary>
    public int Split(int fold, Arena arena, out Matrix first, out Matrix second)
    {
        int training = rows.Rows - ((rows.Rows - fold + Count - 1) / Count);
        (first, second) = (Deal(rows, fold, training, arena), Deal(target, fold, training, arena));
        return training;
    }

    private static ColumnUnits Standardize(Matrix table, Matrix weights, Arena arena) =>
        ColumnUnits.Standardize(new RowSample(table, weights), arena.Copy(table.Slice(0, 1))[0], default, arena);

    // Neighbouring rows go to different folds.
    private Matrix Deal(Matrix table, int fold, int training, Arena arena)
    {
        Matrix dealt = arena.TakeLike(table);
        Span<double> mean = arena.TakeZeroed(1, table.Columns)[0];
        double total = 0;
        for (int row = 0; row < table.Rows; row++)
        {
            double weight = row % Count == fold ? 0 : Weights[0, row];
            Vectors.AddScaled(mean, weight, table[row]);
            total += weight;
        }

        for (int row = 0, next = 0; row < table.Rows; row++)
        {
            Span<double> own = dealt[row % Count == fold ? training + (row / Count) : next++];
            Vectors.Combine(table[row], -1 / total, mean, own);
            Vectors.Scale(own, Math.Sqrt(Weights[0, row]));
        }

        return dealt;
    }
}
