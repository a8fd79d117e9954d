using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Measures a predictor on rows that it was not fitted to.</summary>
/// <remarks>
/// Everything is fitted again in each fold, the flag included. Unless shuffled, the folds are those of
/// scikit-learn's StratifiedKFold and KFold, so figures can be compared.
/// </remarks>
/// <example>
/// <code>
/// ClassifierValidation result = CrossValidation.OfClassifier&lt;string&gt;(rows, labels, [1, 2]);
/// double accuracy = result.Weighted.Accuracy;
/// </code>
/// </example>
public static class CrossValidation
{
    /// <summary>Cross-validates <see cref="FlagClassifier"/>.</summary>
    /// <typeparam name="TLabel">The labels' type.</typeparam>
    /// <param name="samples">Rows in memory. Their weights count in the fits and in the means.</param>
    /// <param name="labels">A label for each row.</param>
    /// <param name="dimensions">The levels. Empty gives the classifier's default.</param>
    /// <param name="options">Everything else.</param>
    /// <exception cref="OperationCanceledException">The fits' cancellation was requested.</exception>
    public static ClassifierValidation OfClassifier<TLabel>(
        Samples samples,
        ReadOnlySpan<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        ValidationOptions? options = null)
        where TLabel : IComparable<TLabel>
    {
        options ??= new();
        samples = samples.ToDense(options.Predictor?.Fit?.Workspace.MaxBytes);
        int[] numbers = ClassLabels.Encode(samples, labels, out TLabel[] classes);
        var rows = new RowSubset(samples with { Labels = numbers }, RowsWithWeight(samples, options));
        List<FitWarning> warnings = [.. CheckClasses(rows.Labels, classes, options.Folds)];
        int[] assigned = StratifiedFolds.Assign(rows.Labels, options.Folds);
        List<ClassifierFold> folds = [];
        double[][] confusion = [.. classes.Select(label => new double[classes.Length])];
        for (int fold = 0; fold < options.Folds; fold++)
        {
            (RowSubset training, RowSubset test) = RowSubset.Split(rows.Samples, assigned, fold);
            folds.Add(new ClassifierFold(training, test, classes.Length, dimensions.ToArray(), options));
            folds[^1].Tally(confusion);
            options.Progress?.Report((fold + 1.0) / options.Folds);
        }

        SortedDictionary<int, double> weights = MeanWeights([.. folds.Select(fold => fold.Weights)]);
        return new ClassifierValidation
        {
            Grassmann = Mean(folds.Select(fold => fold.Score(fold.Grassmann))),
            Flag = Mean(folds.Select(fold => fold.Score(fold.Flag))),
            Uniform = Mean(folds.Select(fold => fold.Score(fold.Uniform))),
            Weighted = Mean(folds.Select(fold => fold.Score(fold.Weighted))),
            Baseline = Mean(folds.Select(fold => fold.Score(fold.Baseline))),
            Confusion = confusion,
            Recall = [.. confusion.Select((row, label) => row[label] / row.Sum())],
            Levels = [.. weights.Keys],
            Weights = [.. weights.Values],
            Warnings = [.. warnings.Concat(folds.SelectMany(fold => fold.Warnings)).DistinctBy(each => $"{each}")],
        };
    }

    /// <inheritdoc cref="OfClassifier{TLabel}(Samples, ReadOnlySpan{TLabel}, ReadOnlySpan{int}, ValidationOptions?)"/>
    [OverloadResolutionPriority(-1)]
    public static ClassifierValidation OfClassifier<TLabel>(
        Samples samples,
        IEnumerable<TLabel> labels,
        ReadOnlySpan<int> dimensions = default,
        ValidationOptions? options = null)
        where TLabel : IComparable<TLabel> =>
        OfClassifier(samples, Lists.Copy(labels), dimensions, options);

    /// <summary>Cross-validates <see cref="FlagRegressor"/>.</summary>
    /// <param name="samples">Rows in memory. Their weights count in the fits and in the means.</param>
    /// <param name="targets">A value for each row.</param>
    /// <param name="dimensions">The levels. Empty gives the regressor's default.</param>
    /// <param name="options">Everything else. The protocol and the choice of dimensions are for classifiers.</param>
    /// <exception cref="OperationCanceledException">The fits' cancellation was requested.</exception>
    public static RegressorValidation OfRegressor(
        Samples samples,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<int> dimensions = default,
        ValidationOptions? options = null)
    {
        options ??= new();
        samples = samples.ToDense(options.Predictor?.Fit?.Workspace.MaxBytes);
        samples.RequireInMemory("Cross-validation");
        Require.Length(targets.Length, samples.Rows.Rows, nameof(targets), "one for each row");
        Require.Finite(targets);
        if (options.ChoosesDimensions || options.Protocol == ValidationProtocol.Paper)
        {
            throw options.ChoosesDimensions
                ? SignatureChoice.NoRule($"a regressor")
                : Require.Error(nameof(options.Protocol), $"{nameof(options.Protocol)} applies only to a classifier.");
        }

        var rows = new RowSubset(samples, RowsWithWeight(samples, options));
        double[] all = targets.ToArray(), truth = Array.ConvertAll(rows.Indices, row => all[row]);
        double[] estimates = new double[rows.Count];
        int[] assigned = StratifiedFolds.Assign(new int[rows.Count], options.Folds);
        (List<(int, double)[]> weights, List<FitWarning> warnings) = ([], []);
        for (int fold = 0; fold < options.Folds; fold++)
        {
            (RowSubset training, RowSubset test) = RowSubset.Split(rows.Samples, assigned, fold);
            var regressor = FlagRegressor.Fit(
                training.Samples, Array.ConvertAll(training.Indices, row => truth[row]), dimensions, options.Predictor);
            options.Predictor?.Fit?.Solve.Cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < test.Count; row++)
            {
                estimates[test.Indices[row]] = regressor.Predict(test.Row(row));
            }

            int[] levels = [0, .. regressor.Model.Signature.Dimensions];
            weights.Add([.. levels.Zip(regressor.Weights.ToArray())]);
            warnings.AddRange(regressor.Model.Warnings);
            options.Progress?.Report((fold + 1.0) / options.Folds);
        }

        double unit = Rounding.UnitScale(Vectors.MaxAbs(truth)),
            total = Enumerable.Range(0, rows.Count).Sum(rows.Weight);
        double mean = Average(row => truth[row] * unit), squared = Average(row => Math.Pow(Error(row), 2));
        SortedDictionary<int, double> meanWeights = MeanWeights(weights);
        return new RegressorValidation
        {
            RSquared = 1 - (squared / Average(row => Math.Pow((truth[row] * unit) - mean, 2))),
            RootMeanSquareError = Math.Sqrt(squared) / unit,
            MeanAbsoluteError = Average(row => Math.Abs(Error(row))) / unit,
            Levels = [.. meanWeights.Keys],
            Weights = [.. meanWeights.Values],
            Warnings = [.. warnings.DistinctBy(each => $"{each}")],
        };

        double Error(int row) => (estimates[row] - truth[row]) * unit;
        double Average(Func<int, double> of) =>
            Enumerable.Range(0, rows.Count).Sum(row => rows.Weight(row) / total * of(row));
    }

    /// <inheritdoc cref="OfRegressor(Samples, ReadOnlySpan{double}, ReadOnlySpan{int}, ValidationOptions?)"/>
    [OverloadResolutionPriority(-1)]
    public static RegressorValidation OfRegressor(
        Samples samples, ReadOnlySpan<float> targets, ReadOnlySpan<int> dimensions =
            default, ValidationOptions? options = null) =>
        OfRegressor(samples, Widened.Copy(targets), dimensions, options);

    /// <inheritdoc cref="OfRegressor(Samples, ReadOnlySpan{double}, ReadOnlySpan{int}, ValidationOptions?)"/>
    [OverloadResolutionPriority(-2)]
    public static RegressorValidation OfRegressor(
        Samples samples, IEnumerable<double> targets, ReadOnlySpan<int> dimensions =
            default, ValidationOptions? options = null) =>
        OfRegressor(samples, Lists.Copy(targets), dimensions, options);

    /// <inheritdoc cref="OfRegressor(Samples, ReadOnlySpan{double}, ReadOnlySpan{int}, ValidationOptions?)"/>
    [OverloadResolutionPriority(-3)]
    public static RegressorValidation OfRegressor(
        Samples samples, IEnumerable<float> targets, ReadOnlySpan<int> dimensions =
            default, ValidationOptions? options = null) =>
        OfRegressor(samples, Lists.Copy(targets), dimensions, options);

    private static SortedDictionary<int, double> MeanWeights(List<(int Level, double Weight)[]> folds) => new(
        folds.SelectMany(fold => fold)
            .GroupBy(entry => entry.Level, entry => entry.Weight)
            .ToDictionary(level => level.Key, level => level.Sum() / folds.Count));

    private static ClassifierScore Mean(IEnumerable<ClassifierScore> scores) => new()
    {
        CrossEntropy = scores.Average(score => score.CrossEntropy),
        Accuracy = scores.Average(score => score.Accuracy),
    };

    // Checks the whole table once, so that an error names a row by its place there and not in a fold.
    private static int[] RowsWithWeight(Samples samples, ValidationOptions options)
    {
        PredictorOptions predictor = options.Predictor ?? PredictorOptions.Default;
        Require.Defined(options.Protocol, nameof(options.Protocol));
        Require.InRange(options.Folds, 2, int.MaxValue, nameof(options.Folds));
        Fitter.RequireUncentered(samples);
        if (options.Protocol == ValidationProtocol.Paper && predictor.Fit?.Scale is Scaling.Standard or Scaling.Whiten)
        {
            throw Require.Error(
                nameof(FitOptions.Scale),
                $"{nameof(options.Protocol):term} {options.Protocol} works on the raw features, so {nameof(FitOptions.Scale)} must be {Scaling.None}."
            );
        }

        bool allowMissing = predictor.Fit?.Kernel != KernelKind.Precomputed;
        foreach (RawBlock block in new BlockReader(samples))
        {
            Require.Finite(new MatrixView(block.Rows), nameof(samples), allowMissing: allowMissing);
        }

        int[] rows = Sampler.WithWeight(samples);
        if (options.Shuffles)
        {
            int[] order = Sampler.Shuffled(rows.Length, rows.Length, predictor.Fit?.Solve.Seed ?? 0);
            rows = [.. order.Select(place => rows[place])];
        }

        return rows.Length >= options.Folds
            ? rows
            : throw Require.Error(
                nameof(options.Folds),
                $"{nameof(samples):term} has {rows.Length} rows, which is fewer than {nameof(options.Folds)} {options.Folds}."
            );
    }

    private static IEnumerable<FitWarning> CheckClasses<TLabel>(int[] labels, TLabel[] classes, int folds)
    {
        KeyValuePair<int, int>[] sizes = [.. labels.CountBy(label => label).OrderBy(size => size.Value)];
        if (sizes is not [.., { Value: >= 2 }, _])
        {
            throw Require.Error(
                nameof(labels),
                $"Cross-validation needs two classes of at least two rows each, or a fold would train on one class.");
        }

        (int rarest, int count) = sizes[0];
        if (count < folds)
        {
            yield return new FitWarning(
                FitWarningKind.RareClass,
                nameof(ValidationOptions.Folds),
                $"The class '{FormattableString.Invariant($"{classes[rarest]}")}' has {count} {(count == 1 ? "row" : "rows")}, so some of the {folds} folds do not test it."
            );
        }
    }
}
