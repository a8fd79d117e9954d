namespace FlagTrick;

/// <summary>The fields and arrays of a predictor in a model file; docs/model-files.md specifies them.</summary>
internal static class EnsembleFormat
{
    /// <summary>How far from 1 rounding can leave the sum of the blend's weights.</summary>
    private const double WeightRounding = 1e-9;

    /// <summary>Saves the model file, with whatever more the predictor's kind adds.</summary>
    public static void Save(Ensemble ensemble, Stream stream, string kind, Action<ModelWriter>? more = null)
    {
        Array.ForEach(ensemble.Voters, voter => voter.RequireSavable());
        ModelWriter.Write(stream, kind, writer =>
        {
            FlagModelFormat.Write(ensemble.Model, writer);
            more?.Invoke(writer);
            Array.ForEach(ensemble.Voters, voter => voter.Write(writer, isOnlyVoter: ensemble.Voters.Length == 1));
            writer.Array("blend_weights", ensemble.BallotWeights);
            Write(ensemble.Training, writer);
            ensemble.Guard?.Write(writer);
            ensemble.Trend?.Write(writer);
        });
    }

    public static Ensemble Read(ModelReader reader, int classes)
    {
        FlagModel model = FlagModelFormat.Read(reader);
        var context = new VoterContext(model, ReadTraining(reader, model.Signature.Dimension, classes));
        Voter[] voters = ModelParts.ReadVoters(reader, context);
        double[] weights = reader.Array("blend_weights", 1 + voters.Sum(voter => voter.Ballots));
        ModelReader.Check(
            weights.All(weight => weight >= 0) && Math.Abs(weights.Sum() - 1) < WeightRounding,
            "the blend weights are not on the simplex");
        Trend? trend = classes == 0 ? Trend.Read(reader, model.Features) : null;
        return new Ensemble(context, voters, weights, RowGuard.Read(reader, model.Features), trend);
    }

    private static void Write(TrainingSet training, ModelWriter writer)
    {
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
    }

    private static TrainingSet ReadTraining(ModelReader reader, int dimension, int classes)
    {
        int count = reader.Rows("training_coordinates");
        double[] targets = classes > 0 ? Recycler.New<double>(count) : reader.Array("training_targets", count);
        if (classes > 0)
        {
            int[] labels = reader.Indices("training_targets", count, classes);
            TensorPrimitives.ConvertTruncating<int, double>(labels, targets);
        }
        double[] weights = reader.Array("training_weights", count);
        ModelReader.Check(weights.All(weight => weight is > 0 and <= 1e100), "a training weight is out of range");
        return new(reader.Array("training_coordinates", count, dimension), targets, weights, classes);
    }
}
