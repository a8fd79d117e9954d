using System.Collections.ObjectModel;

namespace FlagTrick;

/// <summary>
/// The fields and arrays of a <see cref="FlagModel"/> in a model file; docs/model-files.md specifies them.
/// </summary>
internal static class FlagModelFormat
{
    private const string ChoicesName = "choices";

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
        ModelContents contents = model.Contents;
        contents.Steps?.Write(writer);
        contents.Embedding.Preprocessing.Write(writer);
        contents.Embedding.Write(writer);
        contents.Filler?.Write(writer);
        contents.FillRange?.Write(writer);
        contents.Score.Write(writer);
        contents.Statistics?.Write(writer);
        Array.ForEach(contents.Outputs, output => output.Write(writer));
        contents.Encoder?.Write(writer);
        WarningFormat.Write(model.Warnings, writer);
        if (model.Choices.Count > 0)
        {
            writer.TextLists(ChoicesName, model.Choices.Select(choice => new[] { choice.Key, choice.Value }));
        }
    }

    public static FlagModel Read(ModelReader reader)
    {
        if (reader.Kind is RobustTracker.Kind or ScatterAccumulator.Kind)
        {
            throw new InvalidDataException(
                $"The model file holds a saved {reader.Kind}. Load it as one, and save the model that it gives.");
        }

        if (reader.Kind == MonitorState.Kind)
        {
            throw new InvalidDataException("The model file holds the state of a monitor's stream, and not its model.");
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
        ModelReader.Check(
            reader.Parts.Except(method.Parts).All(part => !ModelParts.BelongsToAMethod(part)),
            "a part does not belong to its method");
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
        ModelContents contents = method.Read(reader, new StoredFlag(signature, preprocessing, basis), result);
        return new FlagModel(contents with
        {
            Steps = reader.Known.ReadSteps(reader, features),
            FillRange = FillRange.Read(reader, features),
            Threshold = threshold,
            ExplainedVariance = reader.Array("explained_variance", signature.Dimensions.Length),
            Statistics = contents.Embedding.IsLinear ? LevelStatistics.Read(reader, signature) : null,
            FeatureNames = [.. names],
            Encoder = RecordEncoder.Read(reader, features),
            Warnings = WarningFormat.Read(reader) ?? [.. FitWarning.About(result, signature)],
            Choices = reader.Has(ChoicesName) ? ReadChoices(reader) : contents.Choices,
        });
    }

    private static ReadOnlyDictionary<string, string> ReadChoices(ModelReader reader)
    {
        string[][] pairs = reader.TextLists(ChoicesName);
        ModelReader.Check(pairs.All(pair => pair.Length == 2), "a choice is not a name and a value");
        return pairs.ToDictionary(pair => pair[0], pair => pair[1]).AsReadOnly();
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
