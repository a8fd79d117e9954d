namespace FlagTrick;

/// <summary>A flag, a predictor for each level, and the weights that blend them. Level 0 is the prior.</summary>
internal sealed class Ensemble
{
    /// <summary>Enough held-out rows for a few weights; each costs a search of all the others.</summary>
    private const int MaxHeldOut = 5000;

    private readonly TrainingSet training;
    private readonly LevelPredictors predictors;
    private readonly double[] prior;

    private Ensemble(FlagModel model, TrainingSet training, LevelPredictors predictors, double[] weights)
    {
        Model = model;
        Weights = weights;
        this.training = training;
        this.predictors = predictors;
        prior = training.Prior();
    }

    public FlagModel Model { get; }

    public double[] Weights { get; }

    public int Outputs => prior.Length;

    /// <param name="samples">The rows, with the labels that the flag is to separate.</param>
    /// <param name="groups">The number of those labels.</param>
    /// <param name="targets">Each row's class number or value.</param>
    /// <param name="classes">The number of classes, or 0 for regression.</param>
    /// <param name="dimensions">The levels.</param>
    /// <param name="options">Everything else.</param>
    public static Ensemble Fit(
        Samples samples,
        int groups,
        double[] targets,
        int classes,
        ReadOnlySpan<int> dimensions,
        PredictorOptions options)
    {
        Require.Defined(options.Blend);
        Require.InRange(options.Neighbors, 1, int.MaxValue, nameof(options.Neighbors));
        if (options.Method is Method.Cluster or Method.Adapt or Method.Graph)
        {
            Require.OutOfRange(
                nameof(options.Method), options.Method, $"Lda, Kernel, Pca, Robust, Angular or Complete");
        }

        return Fit(
            Fitter.Fit(options.Method, samples, dimensions, options.Fit, groups), samples, targets, classes, options);
    }

    /// <summary>Fits the levels' predictors and their weights on a flag that is already fitted.</summary>
    public static Ensemble Fit(
        FlagModel model, Samples samples, double[] targets, int classes, PredictorOptions options)
    {
        var training = TrainingSet.Embed(model, samples, targets, classes);
        Require.InRange(training.Count, 2, int.MaxValue, "The number of rows with weight");
        LevelPredictors predictors = options.Learner is { } learner
            ? new PluggedLearners(training, model.Signature, learner)
            : new NeighborVotes(training, model.Signature, options.Neighbors);
        int levels = model.Signature.Dimensions.Length;
        var ensemble = new Ensemble(model, training, predictors, new double[levels + 1]);
        switch (options.Blend)
        {
            case Blend.Uniform:
                ensemble.Weights.AsSpan(1).Fill(1.0 / levels);
                break;
            case Blend.BestLevel:
                ensemble.Weights[ensemble.HeldOut().BestLevel()] = 1;
                break;
            default:
                ensemble.HeldOut().Solve().CopyTo(ensemble.Weights, 0);
                break;
        }

        return ensemble;
    }

    public static Ensemble Read(ModelReader reader, int classes)
    {
        FlagModel model = FlagModelFormat.Read(reader);
        int count = reader.Rows("training_coordinates");
        double[] targets =
            classes > 0
                ? [.. reader.Indices("training_targets", count, classes).Select(label => (double)label)]
                : reader.Array("training_targets", count);
        var training = new TrainingSet(
            reader.Array("training_coordinates", count, model.Signature.Dimension),
            targets,
            reader.Array("training_weights", count),
            classes);
        double[] weights = reader.Array("blend_weights", model.Signature.Dimensions.Length + 1);
        ModelReader.Check(
            training.Weights.All(weight => weight is > 0 and <= 1e100), "a training weight is out of range");
        ModelReader.Check(
            weights.All(weight => weight >= 0) && Math.Abs(weights.Sum() - 1) < 1e-9,
            "the blend weights are not on the simplex");
        return new Ensemble(
            model,
            training,
            new NeighborVotes(training, model.Signature, reader.Integer("neighbors", 1, int.MaxValue)),
            weights);
    }

    /// <summary>Saves the model file, with whatever more the predictor's kind adds.</summary>
    public void Save(Stream stream, string kind, Action<ModelWriter>? more = null)
    {
        NeighborVotes votes =
            predictors as NeighborVotes
            ?? throw new NotSupportedException(
                "A predictor with its own learner cannot be saved. Save its Model and its Weights, and the learner in its own way."
            );
        ModelWriter.Write(stream, kind, writer =>
        {
            FlagModelFormat.Write(Model, writer);
            more?.Invoke(writer);
            writer.Number("neighbors", votes.Neighbors);
            writer.Array("blend_weights", Weights);
            writer.Array("training_coordinates", training.Coordinates, training.Dimension);
            writer.Array("training_weights", training.Weights);
            if (training.Classes > 0)
            {
                writer.Indices("training_targets", [.. training.Targets.Select(label => (int)label)]);
            }
            else
            {
                writer.Array("training_targets", training.Targets);
            }
        });
    }

    /// <summary>Writes the prediction of every level, from the prior up.</summary>
    public void PredictLevels(ReadOnlySpan<double> row, Span<double> outputs)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], training.Dimension);
        Span<double> coordinates = scratch.Take(training.Dimension);
        Model.Transform(row, coordinates);
        prior.CopyTo(outputs);
        predictors.Predict(coordinates, outputs[Outputs..]);
    }

    /// <summary>
    /// Blends the levels' predictions. For classes, the prior then gets 1 / (n + 1), so that none is ruled out.
    /// </summary>
    public void Mix(ReadOnlySpan<double> levels, ReadOnlySpan<double> weights, Span<double> outputs)
    {
        double floor = training.Classes > 0 ? 1.0 / (training.Count + 1) : 0;
        for (int output = 0; output < outputs.Length; output++)
        {
            double sum = 0;
            for (int level = 0; level < weights.Length; level++)
            {
                sum += weights[level] * levels[(level * Outputs) + output];
            }

            outputs[output] = ((1 - floor) * sum) + (floor * prior[output]);
        }
    }

    public void Predict(ReadOnlySpan<double> row, Span<double> outputs)
    {
        using var scratch = new Scratch<double>(
            stackalloc double[Scratch<double>.StackLength], Weights.Length * Outputs);
        Span<double> levels = scratch.Take(Weights.Length * Outputs);
        PredictLevels(row, levels);
        Mix(levels, Weights, outputs);
    }

    public void Predict(ReadOnlySpan<float> row, Span<double> outputs)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
        Span<double> wide = scratch.Take(row.Length);
        Precision.Convert(row, wide);
        Predict(wide, outputs);
    }

    private SimplexWeights HeldOut()
    {
        int count = Math.Min(training.Count, MaxHeldOut);
        double[][] columns = [.. Weights.Select(_ => new double[count])];
        double[] rowWeights = new double[count];
        double[] outputs = new double[Weights.Length * Outputs];
        double unit = Rounding.UnitScale(Vectors.MaxAbs(training.Targets));
        prior.CopyTo(outputs, 0);
        var random = new SplitMix(count);
        for (int index = 0; index < count; index++)
        {
            // One row from each of equal stretches, at random so that no period in the rows can bias it.
            int first = (int)((long)index * training.Count / count);
            int row = first + random.Next((int)((index + 1L) * training.Count / count) - first);
            predictors.PredictHeldOut(row, outputs.AsSpan(Outputs));
            rowWeights[index] = training.Weights[row];
            for (int level = 0; level < columns.Length; level++)
            {
                columns[level][index] =
                    training.Classes > 0
                        ? outputs[(level * Outputs) + (int)training.Targets[row]]
                        : (outputs[level] - training.Targets[row]) * unit;
            }
        }

        return new SimplexWeights(columns, rowWeights, isLogLoss: training.Classes > 0);
    }
}
