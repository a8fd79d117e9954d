namespace FlagTrick;

/// <summary>Chooses the rows of a fit that has no time for all of them.</summary>
internal static class FewerRows
{
    /// <summary>A sample has this many rows of each class, if the class has them.</summary>
    private const int RowsForEachClass = 4;

    /// <summary>The rows whose number sets the cost: those of the larger set.</summary>
    public static int Total(in FitRequest request) => Math.Max(request.Samples.Count, request.Target.Count);

    /// <summary>Whether some of the rows can stand for all. A graph or a matrix that was given ties them all.</summary>
    public static bool CanServe(in FitRequest request) =>
        IsAtHand(request.Samples) && IsAtHand(request.Target)
        && (!IsPaired(request) || request.Target.Count == request.Samples.Count)
        && request.Graphs?.Similarity is null && request.Options.Matches is null
        && request.Options.Kernel != KernelKind.Precomputed;

    /// <summary>The size of the smallest sample that is worth fitting.</summary>
    public static int Least(in FitRequest request)
    {
        long largest = Math.Max(
            Math.Max(request.Dimensions is [.., int last] ? last : 0, request.Classes),
            Math.Max(request.Options.Clusters ?? 0, request.Options.GraphNeighbors ?? 0));
        long rows = Math.Max(SampleSizes.Hurried(request.Samples.Features), RowsForEachClass * largest);
        return (int)Math.Min(Math.Max(rows, 2 * request.Method.FewestRows), int.MaxValue);
    }

    /// <summary>The size of the largest sample that is worth a copy, and that the memory cap has room for.</summary>
    public static int Most(in FitRequest request)
    {
        long bytes = (RowBytes(request.Samples) + RowBytes(request.Target)) * 2;
        return (int)Math.Min(Total(request) / 2, (request.Options.Workspace.MaxBytes ?? long.MaxValue) / bytes);
    }

    /// <summary>The same request for about this many rows, which are copied into the caller's arena scope.</summary>
    public static FitRequest Take(FitRequest request, int count, Arena arena, out ReadOnlySpan<int> chosen)
    {
        FitOptions options = request.Options;
        chosen = request.Method.Has(MethodTraits.ReadsOrder) || request.Graphs == GraphCriterion.SlowFeatures
            ? Latest(request.Samples.Count, count, arena)
            : Spread(request.Samples, count, request.Classes, options.Solve.Seed, arena);
        Samples samples = request.Samples.Gather(chosen, arena), target = request.Target;
        if (target.Count > 0)
        {
            target = target.Gather(
                IsPaired(request) ? chosen : Spread(target, count, 0, options.Solve.Seed + 1L, arena), arena);
        }

        // A flag that lives among the rows has another length on fewer of them.
        bool startSuits = options.WarmStart is null
            || request.Method.SpaceOf(samples, options) == request.Method.SpaceOf(request.Samples, options);
        return request with
        {
            Samples = samples,
            Target = target,
            Places = chosen,
            Options = startSuits ? options : options with { WarmStart = null },
        };
    }

    /// <summary>Refuses a chosen row that is not finite, by its place among all the rows.</summary>
    public static void RequireFinite(in FitRequest request, ReadOnlySpan<int> chosen)
    {
        foreach (int row in request.Samples.IsSparse ? [] : chosen)
        {
            bool allowMissing = request.Method.Has(MethodTraits.AcceptsMissing) || request.Predicts;
            Require.Finite(request.Samples.Rows.Slice(row, 1), "samples", row, allowMissing);
            if (IsPaired(request) && !request.Target.IsSparse)
            {
                Require.Finite(request.Target.Rows.Slice(row, 1), "target", row);
            }
        }
    }

    // Weights or labels of the wrong length are left for the fit of all the rows to refuse.
    private static bool IsAtHand(Samples rows) =>
        rows.Source is null && !rows.Peers.Exist
        && (rows.Weights.IsEmpty || rows.Weights.Length == rows.Count)
        && (rows.Labels.IsEmpty || rows.Labels.Length == rows.Count);

    private static bool IsPaired(in FitRequest request) =>
        request.Target.Count > 0 && (request.Method.Has(MethodTraits.PairsRows)
            || !request.Method.Has(MethodTraits.NeedsTarget | MethodTraits.TakesQueries));

    private static long RowBytes(Samples rows) =>
        16 + (rows.IsSparse ? 12L * rows.Sparse.Entries / Math.Max(rows.Count, 1) : 8L * rows.Features);

    private static Span<int> Latest(int rows, int count, Arena arena)
    {
        Span<int> chosen = arena.TakeIntegers(Math.Min(count, rows)).Span;
        for (int index = 0; index < chosen.Length; index++)
        {
            chosen[index] = rows - chosen.Length + index;
        }

        return chosen;
    }

    // Rows from all over the table, in their order. None has zero weight, and no class is missed.
    private static Span<int> Spread(Samples rows, int count, int classes, long seed, Arena arena)
    {
        bool hasIdle = !rows.Weights.IsEmpty && !(TensorPrimitives.Min(rows.Weights) > 0);
        Span<int> weighted = arena.TakeIntegers(hasIdle ? rows.Count : 0).Span;
        int candidates = hasIdle ? 0 : rows.Count;
        for (int row = 0; row < weighted.Length; row++)
        {
            weighted[candidates] = row;
            candidates += rows.Weights[row] != 0 ? 1 : 0;
        }

        count = Math.Min(count, candidates);
        classes = rows.Labels.IsEmpty ? 0 : classes;
        Span<int> chosen = arena.TakeIntegers(count + (RowsForEachClass * classes)).Span;
        Sampler.Pick(candidates, chosen[..count], seed);
        for (int index = 0; hasIdle && index < count; index++)
        {
            chosen[index] = weighted[chosen[index]];
        }

        return classes > 0 ? AddRareClasses(rows, chosen, count, classes, arena) : chosen[..count];
    }

    private static Span<int> AddRareClasses(Samples rows, Span<int> chosen, int count, int classes, Arena arena)
    {
        Span<int> owed = arena.TakeIntegers(classes).Span;
        owed.Fill(RowsForEachClass);
        int lacking = chosen.Length - count, taken = count;
        foreach (int row in chosen[..count])
        {
            lacking -= (uint)rows.Labels[row] < classes && owed[rows.Labels[row]]-- > 0 ? 1 : 0;
        }

        for (int row = 0; row < rows.Count && lacking > 0; row++)
        {
            int label = rows.Labels[row];
            if ((uint)label < classes && owed[label] > 0 && (rows.Weights.IsEmpty || rows.Weights[row] > 0)
                && chosen[..count].BinarySearch(row) < 0)
            {
                chosen[taken++] = row;
                owed[label]--;
                lacking--;
            }
        }

        chosen[..taken].Sort();
        return chosen[..taken];
    }
}
