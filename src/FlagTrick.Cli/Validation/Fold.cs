using FlagTrick.Cli.Fitting;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Validation;

/// <summary>What one fold's classifiers say of its test rows.</summary>
/// <param name="Probabilities">For each <see cref="Classifier"/>, test row and class.</param>
/// <param name="Levels">The dimension of each voting weight; 0 is the class prior.</param>
/// <param name="Weights">The weights of <see cref="Classifier.Weighted"/>.</param>
internal sealed record FoldPredictions(double[][][] Probabilities, int[] Levels, double[] Weights);

/// <summary>One split of a table into training rows and test rows.</summary>
internal sealed class Fold
{
    private readonly Table table;
    private readonly int[] labels;
    private readonly int classes;
    private readonly int[] testRows;
    private readonly int[] trainingLabels;
    private readonly double[] training;

    public Fold(Table table, int[] labels, int classes, int[] testRows)
    {
        (this.table, this.labels, this.classes, this.testRows) = (table, labels, classes, testRows);
        int features = table.FeatureNames.Length;
        int[] trainingRows = [.. Enumerable.Range(0, table.RowCount).Except(testRows)];
        trainingLabels = Array.ConvertAll(trainingRows, row => labels[row]);
        training = new double[checked(trainingRows.Length * features)];
        for (int index = 0; index < trainingRows.Length; index++)
        {
            Span<double> destination = training.AsSpan(index * features, features);
            table.Row(trainingRows[index], destination).CopyTo(destination);
        }
    }

    private Samples Training => new MatrixView(training, trainingLabels.Length, table.FeatureNames.Length);

    public FoldPredictions Predict(FitRequest request, Protocol protocol, Terminal terminal)
    {
        if (request.ChoosesSignature)
        {
            request = request with { Dimensions = request.ChooseForClassifier(Training, trainingLabels) };
        }

        bool isPaper = protocol == Protocol.Paper;
        Ensemble flag = Fit(request, isPaper ? Blend.Uniform : Blend.Optimal, terminal);
        int[] levels = [0, .. flag.Model.Signature.Dimensions];
        Ensemble alone = Fit(request.Alone(levels[^1]), Blend.Uniform, terminal);
        double[][] votes = Vote(flag, terminal.Cancellation);
        double[] last = [.. levels.Select(level => level == levels[^1] ? 1.0 : 0)];
        double[] uniform = [.. levels.Select(level => level > 0 ? 1.0 / (levels.Length - 1) : 0)];
        double[] weights = isPaper ? [0, .. WeighOnTestRows(votes, levels.Length)] : flag.Weights;
        double[][][] probabilities =
        [
            Mix(alone, Vote(alone, terminal.Cancellation), [0, 1], protocol),
            Mix(flag, votes, last, protocol),
            Mix(flag, votes, uniform, protocol),
            Mix(flag, votes, weights, protocol),
        ];
        int first = isPaper ? 1 : 0;
        return new FoldPredictions(probabilities, levels[first..], weights[first..]);
    }

    private Ensemble Fit(FitRequest request, Blend blend, Terminal terminal)
    {
        Samples labelled = Training with { Labels = trainingLabels };
        FlagModel model = Lda.Fit(labelled, classes, request.Dimensions, request.Options);
        terminal.Cancellation.ThrowIfCancellationRequested();
        FitWarnings.Give(model, terminal);
        double[] targets = Array.ConvertAll(trainingLabels, label => (double)label);
        return Ensemble.Fit(model, Training, targets, classes, request.Voting with { Blend = blend });
    }

    // For each test row, every level's probabilities from the prior up.
    private double[][] Vote(Ensemble ensemble, CancellationToken cancellation)
    {
        double[] room = new double[table.FeatureNames.Length];
        return Array.ConvertAll(testRows, row =>
        {
            cancellation.ThrowIfCancellationRequested();
            double[] votes = new double[ensemble.Weights.Length * classes];
            ensemble.PredictLevels(table.Row(row, room), votes);
            return votes;
        });
    }

    private double[] WeighOnTestRows(double[][] votes, int levels)
    {
        double[][] truths =
        [
            .. Enumerable.Range(1, levels - 1).Select(level =>
                votes.Zip(testRows, (vote, row) => vote[(level * classes) + labels[row]]).ToArray()),
        ];
        return new SimplexWeights(truths, Array.ConvertAll(testRows, _ => 1.0), isLogLoss: true).Solve();
    }

    private double[][] Mix(Ensemble ensemble, double[][] votes, double[] weights, Protocol protocol) =>
        Array.ConvertAll(votes, vote =>
        {
            double[] mixed = new double[classes];
            if (protocol == Protocol.Holdout)
            {
                ensemble.Mix(vote, weights, mixed);
                return mixed;
            }

            // The ensemble would add a little of the prior, which the paper does not.
            for (int index = 0; index < vote.Length; index++)
            {
                mixed[index % classes] += weights[index / classes] * vote[index];
            }

            return mixed;
        });
}
