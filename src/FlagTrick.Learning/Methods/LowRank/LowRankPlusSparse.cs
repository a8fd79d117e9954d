namespace FlagTrick;

/// <summary>
/// Nested subspaces of a table in which any cell may be wrong, and every row may hold some. Its model finds such cells
/// in a row and replaces them.
/// </summary>
/// <remarks>
/// This is the robust PCA of Candes, Li, Ma and Wright (2011), with the cost of <see cref="LowRankProblem"/>. Missing
/// cells are NaN. The model transforms a row after repairing it, and scores it as it is. By default the last level is
/// the rank that the rows show; vectors beyond that rank are not fitted, and repair nothing.
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = LowRankPlusSparse.Fit(rows);
/// double[] repaired = new double[model.Features];
/// int replaced = model.Repair(row, repaired);
/// </code>
/// </example>
public static class LowRankPlusSparse
{
    /// <summary>Fits a model.</summary>
    /// <param name="samples">The rows and their weights, in memory.</param>
    /// <param name="dimensions">
    /// The levels. Empty gives 1, 2, 5, 10 below the rank that the rows show, and that rank.
    /// </param>
    /// <param name="options">
    /// Everything else. The centre is fitted with the flag, and <see cref="Scaling.Standard"/> uses median deviations.
    /// </param>
    /// <exception cref="ArgumentException">An argument is wrong; the message names it and the cause.</exception>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.LowRank, samples, dimensions, options);
}

internal sealed class LowRankMethod()
    : FlagMethod(Method.LowRank, MethodTraits.AcceptsMissing | MethodTraits.LiesNearRows)
{
    internal override bool CanPredict => false;

    internal override PreprocessingRules Preprocessing { get; } = new() { Units = Units.Medians };

    internal override string[] Parts { get; } = [CellRepairer.Part, GaussianRepairer.Part];

    internal override Fitter CreateFitter(FitPlan plan) => new LowRankFitter(plan);

    internal override ModelContents Read(ModelReader reader, StoredFlag flag, SolveResult result) =>
        new(Method, new RepairingEmbedding(flag, ReadRepairer(reader, flag)), result);

    internal override int[] DefaultDimensions(Samples samples, FitOptions options)
    {
        int rank = RankSearch.Run(Admit(samples, options), options).Rank;
        return [.. base.DefaultDimensions(samples, options).Where(level => level < rank), rank];
    }

    private protected override void CheckOwnOptions(FitOptions options, bool hasLabels)
    {
        if (options.Scale == Scaling.Whiten)
        {
            throw Require.Error(
                nameof(options.Scale),
                $"{nameof(options.Scale)} {Scaling.Whiten} would spread each corrupted cell over its row.");
        }
    }

    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options) =>
        DefaultDimensions(samples, options);

    private static RowRepairer ReadRepairer(ModelReader reader, StoredFlag flag)
    {
        ModelReader.Check(!flag.Preprocessing.Whitens, "it repairs cells, but is whitened");
        return reader.Parts.Contains(GaussianRepairer.Part)
            ? GaussianRepairer.Read(reader, flag.Preprocessing.Features)
            : CellRepairer.Read(reader, flag);
    }
}
