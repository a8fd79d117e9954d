namespace FlagTrick;

/// <summary>Two tables of the same rows, X and Y, and their product Y'X, in the caller's arena scope.</summary>
internal ref struct TwoViews
{
    public RowData Rows;
    public RowData Target;

    public TwoViews(Samples samples, Samples target, Arena arena)
    {
        RequirePaired(samples, target);
        Rows = new RowData(samples.ToDense(arena), arena);
        Rows.Survey(RowStorage.Streamed);
        Target = new RowData(target.ToDense(arena) with { Weights = samples.Weights }, arena, name: nameof(target));
        Target.Survey(RowStorage.Cached);
        var kernel = new CrossProduct(Target.Cached, Rows.Features);
        Matrix sums = arena.Take(1, kernel.SumLength);
        Rows.Sum(kernel, sums);
        Cross = kernel.Products(sums);
    }

    /// <summary>A row for each of the target's columns.</summary>
    public Matrix Cross { get; }

    public static void RequirePaired(Samples samples, Samples target)
    {
        samples.RequireInMemory("A fit of two views");
        target.RequireInMemory("A fit of two views");
        if (samples.Count != target.Count)
        {
            throw Require.Error(
                nameof(target),
                $"{nameof(samples):term} has {samples.Count} rows and {nameof(target):term} has {target.Count}, but two views need the same rows."
            );
        }

        if (!target.Weights.IsEmpty)
        {
            throw Require.Error(nameof(target), $"The weights of two views belong to the first.");
        }
    }
}
