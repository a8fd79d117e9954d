namespace FlagTrick;

/// <summary>
/// Nested subspaces of rows whose missing cells are NaN. The model fills such rows in, and scores them.
/// </summary>
/// <remarks>
/// In a <see cref="SparseView"/>, such as of ratings, an absent cell is missing. Every dense row and column needs an
/// observed cell. Fills shrink toward what the training rows make likely, and stay in each feature's observed range
/// unless the table is exactly of low rank. <see cref="FitOptions.Ridge"/> says how the algorithm is chosen.
/// <para>
/// To fill a row, a level is taken as a Gaussian with the covariance W'W plus a diagonal, where W regresses the
/// standardised features on the level's coordinates. A gap gets its conditional mean. The levels, dimension 0 included,
/// are blended by their squared error on rows that they were not fitted to.
/// </para>
/// <para>
/// The covariance algorithm is expectation-maximisation. It stops when no correlation moves by 0.01, and reports an
/// iteration limit after 100 steps. Its blend is over the covariance's levels and one Gaussian around up to 96 k-means
/// centres, tested on a hidden tenth of the cells. A table counts as noisy unless least squares on 200 of its rows, or
/// four for each feature, leaves under 1e-4 of their variance.
/// </para>
/// <para>
/// Sparse ratings have too few cells in a row for that. They get a product of two factors by variational Bayes (Lim and
/// Teh, 2007), which learns the noise and each factor's variance, so a factor that the ratings do not support shrinks
/// to nothing. Only least squares takes restarts, and the covariance needs no warm start.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// rows[3, 4] = double.NaN;
/// FlagModel model = MatrixCompletion.Fit(rows);
/// row[4] = double.NaN;
/// model.Impute(row, row);
/// </code>
/// </example>
public static class MatrixCompletion
{
    /// <summary>For other fits that use this one as a part.</summary>
    internal const Method Kind = Method.Complete;
    /// <inheritdoc cref="NestedPca.Fit"/>
    public static FlagModel Fit(Samples samples, ReadOnlySpan<int> dimensions = default, FitOptions? options = null) =>
        Fitter.Fit(Method.Complete, samples, dimensions, options);
}

public sealed partial record FitOptions
{
    /// <summary>
    /// Completion: fit and fill by least squares with this penalty on a row's coordinates, as
    /// <see cref="CompletionProblem"/> does. Naming a <see cref="SolveOptions.Solver"/> also fits by least squares.
    /// Otherwise sparse rows get shrunken factors, a noisy dense table of up to 128 features gets the flag of its
    /// covariance, and any other least squares. Sparse rows of up to 2^20 cells with no empty line count as dense.
    /// Canonical correlation: the share of each view's mean variance that is added to its diagonal. By default
    /// held-out rows choose it, or it is 0 if <see cref="Scale"/> is set.
    /// </summary>
    public double? Ridge { get; set; }
}

internal sealed class CompleteMethod() : FlagMethod(
    Method.Complete,
    MethodTraits.AcceptsMissing | MethodTraits.LiesNearRows | MethodTraits.KeepsSparse | MethodTraits.AbsentIsMissing,
    MethodOption.Ridge)
{
    /// <summary>
    /// A sparse table of up to this many cells is fitted as dense, which learns more of how its columns relate.
    /// </summary>
    private const int MostDenseCells = 1 << 20;

    internal override PreprocessingRules Preprocessing { get; } = new() { AllowsMissing = true };

    internal override double[]? CopyIfNeeded(Samples samples, FitOptions? options) =>
        samples.IsSparse
        && (samples.Peers.Exist
            || ((double)samples.Count * samples.Features <= MostDenseCells && HasNoEmptyLine(samples.Sparse)))
            ? samples.CopyCells(maxBytes: null, absentIsMissing: true)
            : null;

    internal override Fitter CreateFitter(FitPlan plan) => new CompletionFitter(plan);

    private protected override void CheckOwnOptions(FitOptions options, bool hasLabels)
    {
        if (options.Scale == Scaling.Whiten || options.Center == Centering.Median)
        {
            throw Require.Error(
                options.Scale == Scaling.Whiten ? nameof(options.Scale) : nameof(options.Center),
                $"{nameof(options.Center):term} {Centering.Median} and {nameof(options.Scale):term} {Scaling.Whiten} need whole rows, so {Method} takes neither."
            );
        }
    }

    // The spectrum needs whole rows, so a sample is copied with each hole at its column's mean.
    private protected override int[] ChooseWithoutLabels(Samples samples, FitOptions options)
    {
        samples.RequireInMemory("Choosing the levels of rows with missing cells");
        if (samples.IsSparse)
        {
            throw SignatureChoice.NoRule($"sparse rows with unobserved cells");
        }

        using var arena = new Arena();
        Span<double> means = new ObservedCells(samples, arena).Means;
        int[] chosen = new int[Math.Min(samples.Count, SampleSizes.Spectrum(means.Length))];
        Sampler.Pick(samples.Count, chosen, options.Solve.Seed);
        Matrix filled = arena.Take(chosen.Length, means.Length);
        for (int row = 0; row < filled.Rows; row++)
        {
            samples.Rows.Data.CopyRow(chosen[row], filled[row]);
            for (int column = 0; column < means.Length; column++)
            {
                filled[row, column] = double.IsNaN(filled[row, column]) ? means[column] : filled[row, column];
            }
        }

        return base.ChooseWithoutLabels(new MatrixView(filled), options);
    }

    private static bool HasNoEmptyLine(SparseView rows)
    {
        using var arena = new Arena();
        SparseRows cells = SparseData.Copy(rows, absentIsMissing: true, arena);
        bool[] inColumn = new bool[rows.Columns];
        for (int row = 0; row < cells.Rows; row++)
        {
            if (cells.ColumnsOf(row).IsEmpty)
            {
                return false;
            }

            foreach (int column in cells.ColumnsOf(row))
            {
                inColumn[column] = true;
            }
        }

        return !inColumn.Contains(false);
    }
}
