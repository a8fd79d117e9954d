using Microsoft.ML;

namespace FlagTrick.ML;

/// <summary>Adds FlagTrick's estimators to ML.NET's catalogues. Each reads a vector of floats of known size.</summary>
/// <remarks>Save a pipeline that holds one with <see cref="PipelineFiles"/>.</remarks>
public static class FlagCatalog
{
    /// <summary>
    /// Gives each row its coordinates in a flag. Any level's coordinates are the first ones of the column.
    /// </summary>
    /// <param name="catalog">The catalogue.</param>
    /// <param name="outputColumnName">The column of coordinates, as many as the last level has.</param>
    /// <param name="inputColumnName">The features; by default the column of the output's name.</param>
    /// <param name="dimensions">The levels; by default the method's own.</param>
    /// <param name="method">Any method that needs only rows, or rows and labels.</param>
    /// <param name="labelColumnName">
    /// A column of keys, for a method that separates classes. LDA's default is Label.
    /// </param>
    /// <param name="exampleWeightColumnName">A column of weights, if there is one.</param>
    /// <param name="options">Everything else.</param>
    public static IEstimator<FlagTransformer> NestedSubspaces(
        this TransformsCatalog catalog,
        string outputColumnName,
        string? inputColumnName = null,
        int[]? dimensions = null,
        Method method = Method.Pca,
        string? labelColumnName = null,
        string? exampleWeightColumnName = null,
        FitOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(outputColumnName);
        MethodTraits traits = FlagMethod.Of(method).Traits;
        if ((traits & (MethodTraits.NeedsTarget | MethodTraits.NeedsGraph | MethodTraits.PredictsValues)) != 0)
        {
            throw new ArgumentException(
                $"{method} needs more than rows and labels, so it has no estimator.", nameof(method));
        }

        if (labelColumnName is not null && (traits & (MethodTraits.SeparatesClasses | MethodTraits.TakesQueries)) == 0)
        {
            throw new ArgumentException($"{method} reads no labels.", nameof(labelColumnName));
        }

        labelColumnName ??= traits.HasFlag(MethodTraits.NeedsLabels) ? "Label" : null;
        var step = new Step(StepKind.Coordinates, inputColumnName ?? outputColumnName) { Output = outputColumnName };
        return new FlagEstimator(step, labelColumnName, exampleWeightColumnName, rows =>
        {
            // In a sparse vector an absent cell is 0, which completion would read as unobserved.
            Samples samples = rows.ToSamples(maybeSparse: !traits.HasFlag(MethodTraits.AbsentIsMissing));
            using var fitter = new FlagFitter(method, samples, dimensions, options, rows.Classes);
            fitter.Solve(samples);
            return new(fitter.ToModel(samples));
        })
        {
            TakesGaps = traits.HasFlag(MethodTraits.AcceptsMissing),
        };
    }

    /// <summary>
    /// The <see cref="OutlierDetector"/>. It adds the float Score, which is about 1 for an ordinary row, and the
    /// Boolean PredictedLabel, which is true for an outlier.
    /// </summary>
    public static IEstimator<FlagTransformer> FlagOutliers(
        this AnomalyDetectionCatalog.AnomalyDetectionTrainers catalog,
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        int[]? dimensions = null,
        FitOptions? options = null) =>
        new FlagEstimator(new Step(StepKind.Outliers, featureColumnName), null, exampleWeightColumnName, rows =>
            new(OutlierDetector.Fit(rows.ToSamples(), dimensions, options)));

    /// <summary>
    /// The <see cref="FlagTrick.FlagClassifier"/>, for a label of keys. It adds Score, which holds each key's
    /// probability, and the key PredictedLabel. Rows with no label are left out of the fit.
    /// </summary>
    public static IEstimator<FlagTransformer> FlagClassifier(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        int[]? dimensions = null,
        PredictorOptions? options = null) =>
        new FlagEstimator(
            new Step(StepKind.Classes, featureColumnName), labelColumnName, exampleWeightColumnName, rows =>
        {
            Samples samples = rows.ToSamples();
            FlagClassifier<int> classifier = FlagTrick.FlagClassifier.Fit(samples, samples.Labels, dimensions, options);
            return new(classifier.Model, classifier);
        });

    /// <summary>
    /// The <see cref="FlagTrick.FlagRegressor"/>, for a label of numbers. It adds the float Score. Rows with no label
    /// are left out of the fit.
    /// </summary>
    public static IEstimator<FlagTransformer> FlagRegressor(
        this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        int[]? dimensions = null,
        PredictorOptions? options = null) =>
        new FlagEstimator(
            new Step(StepKind.Values, featureColumnName), labelColumnName, exampleWeightColumnName, rows =>
        {
            FlagRegressor regressor = FlagTrick.FlagRegressor.Fit(rows.ToSamples(), rows.Targets, dimensions, options);
            return new(regressor.Model, Regressor: regressor);
        });
}
