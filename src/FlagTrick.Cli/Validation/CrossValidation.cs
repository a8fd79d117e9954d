using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Validation;

/// <summary>Means over stratified test folds.</summary>
/// <param name="CrossEntropy">One for each <see cref="Classifier"/>.</param>
/// <param name="Accuracy">One for each <see cref="Classifier"/>.</param>
/// <param name="Levels">The dimension of each voting weight; 0 is the class prior.</param>
/// <param name="Weights">The voting weights. A fold that did not choose a level counts 0 for it.</param>
internal sealed record CrossValidation(double[] CrossEntropy, double[] Accuracy, int[] Levels, double[] Weights)
{
    public const int DefaultFolds = 10;

    public static CrossValidation Run(Dataset data, FitRequest request, Protocol protocol, int folds, Terminal terminal)
    {
        request.RequireRoom(data);
        CheckClasses(data, folds, terminal);
        if (protocol == Protocol.Paper)
        {
            request = request with { Options = request.Options with { Scale = Scaling.None } };
        }

        int[] labels = data.ClassNumbers;
        int[] assigned = StratifiedFolds.Assign(labels, folds);
        double[] crossEntropy = new double[Enum.GetValues<Classifier>().Length];
        double[] accuracy = new double[crossEntropy.Length];
        SortedDictionary<int, double> weights = [];
        using ProgressBar progress = terminal.StartProgress("Cross-validating");
        for (int fold = 0; fold < folds; fold++)
        {
            int[] testRows = [.. Enumerable.Range(0, labels.Length).Where(row => assigned[row] == fold)];
            int[] truth = Array.ConvertAll(testRows, row => labels[row]);
            FoldPredictions predictions =
                new Fold(data.Table, labels, data.Classes.Length, testRows).Predict(request, protocol, terminal);
            foreach ((int classifier, double[][] probabilities) in predictions.Probabilities.Index())
            {
                crossEntropy[classifier] += probabilities.Zip(truth, Surprise).Average();
                accuracy[classifier] += probabilities.Zip(truth, Hit).Average();
            }

            foreach ((int level, double weight) in predictions.Levels.Zip(predictions.Weights))
            {
                weights[level] = weights.GetValueOrDefault(level) + weight;
            }

            progress.Report((fold + 1.0) / folds);
        }

        return new CrossValidation(Means(crossEntropy), Means(accuracy), [.. weights.Keys], Means(weights.Values));

        double[] Means(IEnumerable<double> sums) => [.. sums.Select(sum => sum / folds)];
    }

    private static double Surprise(double[] probabilities, int label) =>
        -Math.Log(Math.Clamp(probabilities[label], SimplexWeights.SmallestProbability, 1));

    private static double Hit(double[] probabilities, int label) =>
        FlagClassifier<string>.Winner(probabilities) == label ? 1 : 0;

    private static void CheckClasses(Dataset data, int folds, Terminal terminal)
    {
        if (folds > data.Table.RowCount)
        {
            throw data.Error($"has {Wording.Count(data.Table.RowCount, "row")}, which is fewer than --folds {folds}.");
        }

        KeyValuePair<int, int>[] sizes = [.. data.ClassNumbers.CountBy(label => label).OrderBy(size => size.Value)];
        if (sizes[^2].Value < 2)
        {
            throw data.Error(
                "cross-validation needs two classes of at least two rows each, or a fold would train on one class.");
        }

        if (sizes[0].Value < folds)
        {
            terminal.Warn(
                $"The class {Wording.Quote(data.Classes[sizes[0].Key])} has {Wording.Count(sizes[0].Value, "row")}, "
                + $"so some of the {folds} folds do not test it.");
        }
    }
}
