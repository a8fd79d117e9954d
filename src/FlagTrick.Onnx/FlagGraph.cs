using System.Text.Json.Nodes;

namespace FlagTrick.Onnx;

/// <summary>A model's coordinates and score as a graph. It computes in doubles, as the model does.</summary>
internal sealed class FlagGraph
{
    private readonly FlagModel model;
    private readonly int[] levels;

    /// <summary>NaN for a row that is not finite, and otherwise 0. Comparisons would hide such a row.</summary>
    private readonly Value fault;

    public FlagGraph(FlagModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        (this.model, levels) = (model, model.Signature.Dimensions.ToArray());
        Rows = Graph.Input("rows", model.Features).Cast(Element.Double);
        fault = (Rows - Rows).Sum();
        (Coordinates, Value score) = model.Embedding switch
        {
            _ when model.Contents.FittedScore is not (null or DetectorScore) => throw Refusal("its score has no graph"),
            LinearEmbedding { IsPlainProduct: true } => Linear(),
            KernelMap map => Kernel(map),
            LinearEmbedding => throw Refusal("it repairs each row by an iteration"),
            PrecomputedEmbedding => throw Refusal("its kernel was precomputed, so it has no rows to take"),
            _ => throw Refusal("it places each row by a search among its training rows"),
        };
        Output("coordinates", Coordinates, levels[^1]);
        Output("score", score);
        Value isOrdinary = (score + fault).Apply("LessOrEqual", Graph.Constant([model.Threshold]));
        Graph.Output("outlier", isOrdinary.Apply("Not"), Element.Bool);
        Graph.Property("method", EnumNames.Of(model.Method));
        Graph.Property("signature", $"{model.Signature}");
        List("featureNames", model.FeatureNames);
        if (model.Targets > 0)
        {
            Output("prediction", SecondView(model.Contents.Target!), model.Targets);
            List("targetNames", model.TargetNames);
        }
    }

    public OnnxGraph Graph { get; } = new();

    public Value Rows { get; }

    public Value Coordinates { get; }

    public void Output(string name, Value value, int? columns = null) =>
        Graph.Output(name, value + fault, Element.Float, columns);

    /// <summary>Adds a property that holds a JSON array.</summary>
    public void List(string key, IEnumerable<string> texts) =>
        Graph.Property(key, new JsonArray([.. texts.Select(text => JsonValue.Create(text))]).ToJsonString());

    public NotSupportedException Refusal(string reason) =>
        Require.Unsupported($"This {model.Method} model cannot be exported to ONNX: {reason}.");

    private Value Preprocessed()
    {
        Value point = (Rows - model.Center) / model.Scale;
        (double[] axes, double[] gains) = model.Embedding.Preprocessing.Whitening;
        if (gains.Length == 0)
        {
            return point;
        }

        double[] excess = [.. gains[..^1].Select(gain => gain - gains[^1])];
        return (point * gains[^1]) + (point.Dots(axes, model.Features) * excess).Combine(axes, model.Features);
    }

    private (Value Coordinates, Value Score) Linear()
    {
        Value point = Preprocessed(), coordinates = point.Dots(model.Embedding.Basis, model.Features);
        if (model.Contents.FittedScore is DetectorScore detector)
        {
            return (coordinates, Detect(detector, point, coordinates));
        }

        Value projection = (coordinates * model.Signature.VectorWeights).Combine(model.Embedding.Basis, model.Features);
        return (coordinates, (point - projection).Squared().Sum().Root());
    }

    private Value Detect(DetectorScore detector, Value point, Value coordinates)
    {
        DetectorDistances distances = detector.Distances;
        LevelGaussians gaussians = distances.Gaussians;
        Value residuals = (point.Squared().Sum() - coordinates.Squared().LevelSums(levels)).Root().Squared();
        Value global =
            (coordinates.Squared() / gaussians.Variances).LevelSums(levels) + (residuals / gaussians.ResidualVariances);
        Value centers = Graph.Constant(distances.Centers, distances.Centers.Length / levels[^1], levels[^1]);
        Value toEach = (coordinates.Reshape(-1, 1, levels[^1]) - centers).Squared().LevelSums(levels);
        Value local =
            Graph.Apply("ReduceMin", [toEach], OnnxGraph.IntegerList("axes", 1)).Reshape(-1, levels.Length) + residuals;
        Value score =
            ((global.Root() * distances.Weights.AsSpan(..levels.Length))
                + (local.Root() * distances.Weights.AsSpan(levels.Length)))
                .Sum();
        if (detector.Constants.Features.Length > 0)
        {
            score += CountMoved(detector.Constants).Root() * detector.MovePenalty;
        }

        return detector.IdleRow.Features.Length > 0
            ? score * CountMoved(detector.IdleRow).Is("Greater", Graph.Constant([0]))
            : score;
    }

    // A row of floats has not moved if it holds the nearest float.
    private Value CountMoved(FixedCells cells) =>
        (Rows.Columns(cells.Features) - Array.ConvertAll(cells.Values, value => (double)(float)value))
            .Apply("Abs").Is("Greater", Graph.Constant([0])).Sum();

    private (Value Coordinates, Value Score) Kernel(KernelMap map)
    {
        (double[] coefficients, double[] means, double[] mixing) = map.Tables;
        Value point = Preprocessed() * (1 / map.Width);
        (Value values, Value own) = map.Kernel.Kind == KernelKind.Rbf
            ? ((point.SquaredDistances(map.StoredRows, model.Features) * -0.5).Apply("Exp"), fault + 1)
            : (point.Dots(map.StoredRows, model.Features), point.Squared().Sum());
        if (map.Kernel.Kind == KernelKind.Polynomial)
        {
            Value degree = Graph.Constant([map.Kernel.Degree]);
            (values, own) = ((values + 1).Apply("Pow", degree), (own + 1).Apply("Pow", degree));
        }

        Value coordinates = (values - means).Dots(coefficients, means.Length);
        Value squared = own - (values.Sum() * (2.0 / means.Length)) + means.Average();
        Value score = (squared - (coordinates.Squared() * model.Signature.CapturedShares).Sum()).Root();
        int order = levels[^1];
        return mixing.Length == 0
            ? (coordinates, score)
            : (coordinates.Times(
                order, order, (earlier, axis) => earlier <= axis ? mixing[(axis * order) + earlier] : 0), score);
    }

    private Value SecondView(TargetPredictor predictor)
    {
        (double[] mean, double[] whitening, double[] loadings, double[] center) = predictor.Tables;
        return (Coordinates - mean).Combine(whitening, mean.Length).Combine(loadings, center.Length) + center;
    }
}
