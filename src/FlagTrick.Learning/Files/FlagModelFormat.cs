namespace FlagTrick;

/// <summary>
/// The fields and arrays of a <see cref="FlagModel"/> in a model file; docs/model-files.md specifies them.
/// </summary>
internal static class FlagModelFormat
{
    public static void Write(FlagModel model, ModelWriter writer)
    {
        SolveResult result = model.Result;
        writer.Name("method", model.Method);
        writer.Number("features", model.Features);
        writer.Texts("featureNames", model.FeatureNames);
        writer.Number("threshold", model.Threshold);
        writer.Name("solver", result.Solver);
        writer.Name("stop", result.Stop);
        writer.Number("objective", result.Objective);
        writer.Number("iterations", result.Iterations);
        writer.Number("evaluations", result.Evaluations);
        writer.Number("residual", result.Residual);
        writer.Number("supportedDimensions", result.SupportedDimensions);
        writer.Indices("signature", model.Signature.Dimensions);
        writer.Array("level_weights", model.Signature.GivenWeights);
        writer.Array("basis", model.Basis, model.Signature.Features);
        writer.Array("explained_variance", model.ExplainedVariance);
        model.Embedding.Preprocessing.Write(writer);
        model.Embedding.Write(writer);
        model.Contents.FittedScore?.Write(writer);
        model.Contents.Statistics?.Write(writer);
        model.Contents.Target?.Write(writer);
        WarningFormat.Write(model.Warnings, writer);
    }

    public static FlagModel Read(ModelReader reader)
    {
        if (reader.Kind is RobustTracker.Kind or ScatterAccumulator.Kind)
        {
            throw new InvalidDataException(
                $"The model file holds a saved {reader.Kind}. Load it as one, and save the model that it gives.");
        }

        var method = FlagMethod.Of(reader.Name<Method>("method"));
        int features = reader.Integer("features", 1, int.MaxValue);
        Preprocessing preprocessing = Preprocessing.Read(reader, features);
        int space = method.ReadSpace(reader, features);
        (Signature signature, double[] basis) =
            space == 1 && method.AllowsOneFeature ? (Signature.WholeLine, [1]) : ReadFlag(reader, space);
        string[] names = reader.Texts("featureNames");
        double threshold = reader.Number("threshold");
        ModelReader.Check(names.Length == 0 || names.Length == features, "it has the wrong number of feature names");
        ModelReader.Check(threshold >= 0, "its threshold is not at least 0");
        Embedding embedding = method.ReadEmbedding(reader, new StoredFlag(signature, preprocessing, basis));
        var result = new SolveResult
        {
            Solver = reader.Name<Solver>("solver"),
            Stop = reader.Name<StopReason>("stop"),
            Objective = reader.Number("objective"),
            Iterations = reader.Integer("iterations", 0, int.MaxValue),
            Evaluations = (long)reader.Number("evaluations"),
            Residual = reader.Number("residual"),
            SupportedDimensions = reader.Integer("supportedDimensions", 0, signature.Dimension),
        };
        return new FlagModel(new ModelContents(method.Method, embedding, result)
        {
            FittedScore = ModelParts.ReadScore(reader, embedding),
            Threshold = threshold,
            ExplainedVariance = reader.Array("explained_variance", signature.Dimensions.Length),
            Statistics = LevelStatistics.Read(reader, embedding),
            Target = TargetPredictor.Read(reader, signature.Dimension),
            FeatureNames = [.. names],
            Warnings = WarningFormat.Read(reader) ?? [.. FitWarning.About(result, signature)],
        });
    }

    private static (Signature, double[]) ReadFlag(ModelReader reader, int space)
    {
        int levels = reader.Rows("signature");
        int[] dimensions = reader.Indices("signature", levels, space);

        // The basis is read first because its size is bounded by the file's, and it bounds the signature's.
        double[] basis = reader.Array("basis", Math.Max(1, dimensions[^1]), space);
        var signature = new Signature(space, dimensions, reader.Array("level_weights", levels));
        using var arena = new Arena();
        Bases.CopyFlag(signature, basis, arena);
        return (signature, basis);
    }
}
