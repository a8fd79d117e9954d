using System.Buffers;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace FlagTrick.ML;

/// <summary>
/// Serves a model through ML.NET's custom mapping, which supplies the views, cursors and row mappers.
/// </summary>
internal static class Mappings
{
    /// <summary>With no model, the mapping is only good for its shape.</summary>
    public static IEstimator<ITransformer> Create(Step step, Fitted? fitted)
    {
        switch (step.Kind)
        {
            case StepKind.Coordinates:
                var coordinates = SchemaDefinition.Create(typeof(Coordinates));
                coordinates[0].ColumnType = Floats(fitted?.Model.Signature.Dimension ?? 1);
                coordinates[0].ColumnName = step.Output;
                return Map<Coordinates>(step, fitted, coordinates, Transform);
            case StepKind.Outliers:
                return Map<Verdict>(step, fitted, SchemaDefinition.Create(typeof(Verdict)), Judge);
            case StepKind.Values:
                return Map<Estimate>(step, fitted, SchemaDefinition.Create(typeof(Estimate)), (model, row, result) =>
                    result.Score = row.IsEmpty ? float.NaN : model.Regressor!.Predict(row));
            default:
                var votes = SchemaDefinition.Create(typeof(Votes));
                (SchemaDefinition.Column scores, SchemaDefinition.Column predicted) =
                    (votes[nameof(Votes.Score)], votes[nameof(Votes.PredictedLabel)]);
                int keys = step.Keys!.Count;
                (scores.ColumnType, predicted.ColumnType) = (Floats(keys), new KeyDataViewType(typeof(uint), keys));
                step.Keys.Annotate(predicted, scores);
                return Map<Votes>(
                    step, fitted, votes, (model, row, result) => Classify(model.Classifier!, keys, row, result));
        }
    }

    private static VectorDataViewType Floats(int count) => new(NumberDataViewType.Single, count);

    // A row that the model would refuse is served as an empty one, which gives NaN as ML.NET's own models do.
    private static CustomMappingEstimator<Features, TResult> Map<TResult>(
        Step step, Fitted? fitted, SchemaDefinition output, Action<Fitted, ReadOnlySpan<float>, TResult> serve)
        where TResult : class, new()
    {
        var input = SchemaDefinition.Create(typeof(Features));
        input[0].ColumnType = Floats(fitted?.Model.Features ?? 1);
        input[0].ColumnName = step.Input;
        return new MLContext().Transforms.CustomMapping<Features, TResult>(Serve, contractName: null, input, output);

        void Serve(Features source, TResult result)
        {
            float[] cells = ArrayPool<float>.Shared.Rent(source.Values.Length);
            source.Values.CopyTo(cells);
            bool isSound = TrainingRows.IsSound(source.Values, fitted!.Model.AcceptsMissing);
            serve(fitted, isSound ? cells.AsSpan(0, source.Values.Length) : [], result);
            ArrayPool<float>.Shared.Return(cells);
        }
    }

    private static void Transform(Fitted fitted, ReadOnlySpan<float> row, Coordinates result)
    {
        VBuffer<float> buffer = result.Values;
        VBufferEditor<float> editor = VBufferEditor.Create(ref buffer, fitted.Model.Signature.Dimension);
        editor.Values.Fill(float.NaN);
        if (!row.IsEmpty)
        {
            fitted.Model.Transform(row, editor.Values);
        }

        result.Values = editor.Commit();
    }

    private static void Judge(Fitted fitted, ReadOnlySpan<float> row, Verdict result)
    {
        result.Score = row.IsEmpty ? float.NaN : fitted.Model.Score(row);
        result.PredictedLabel = result.Score > fitted.Model.Threshold;
    }

    private static void Classify(FlagClassifier<int> classifier, int keys, ReadOnlySpan<float> row, Votes result)
    {
        VBuffer<float> buffer = result.Score;
        VBufferEditor<float> editor = VBufferEditor.Create(ref buffer, keys);
        ReadOnlySpan<int> classes = classifier.Classes;
        editor.Values.Fill(row.IsEmpty ? float.NaN : 0);
        if (row.IsEmpty)
        {
            // ML.NET turns a key that is out of range into the missing one.
            (result.Score, result.PredictedLabel) = (editor.Commit(), uint.MaxValue);
            return;
        }

        // ML.NET counts a typed row's keys from 0, and adds 1 to them itself.
        result.PredictedLabel = (uint)classifier.Predict(row, editor.Values[..classes.Length]);

        // Moves each probability to its key's index. A key absent from the training rows gets 0.
        for (int index = classes.Length - 1; index >= 0 && classes[index] > index; index--)
        {
            (editor.Values[classes[index]], editor.Values[index]) = (editor.Values[index], 0);
        }

        result.Score = editor.Commit();
    }

    internal sealed class Features
    {
        public VBuffer<float> Values { get; set; }
    }

    internal sealed class Coordinates
    {
        public VBuffer<float> Values { get; set; }
    }

    internal sealed class Estimate
    {
        public float Score { get; set; }
    }

    internal sealed class Verdict
    {
        public float Score { get; set; }

        public bool PredictedLabel { get; set; }
    }

    internal sealed class Votes
    {
        public VBuffer<float> Score { get; set; }

        public uint PredictedLabel { get; set; }
    }
}
