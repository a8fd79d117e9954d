using FlagTrick.Benchmarks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.Comparison;

/// <summary>ML.NET's randomised PCA and its anomaly scorer, on digits in single precision.</summary>
internal static class MlNetPeer
{
    public static IEnumerable<Outcome> Compare()
    {
        var data = DataSet.Load("digits");
        float[] values = [.. data.Values.Select(value => (float)value)];
        Input[] rows = [.. values.Chunk(64).Select(row => new Input { Features = row })];
        var context = new MLContext(seed: 0);
        IDataView view = context.Data.Cache(context.Data.LoadFromEnumerable(rows));
        var trainer = context.AnomalyDetection.Trainers.RandomizedPca(rank: 10, seed: 0);
        var peer = trainer.Fit(view);
        FlagModel model = null!;
        double[] times = Timing.Medians(
            1,
            () => model = NestedPca.Fit(new MatrixView(values, data.Count, 64), [1, 2, 5, 10]),
            () => trainer.Fit(view));
        VBuffer<float>[] axes = [];
        peer.Model.GetEigenVectors(ref axes, out _);
        double peerCost = Quality.PcaCost(
            data, [1, 2, 5, 10], [.. axes.SelectMany(axis => axis.DenseValues()).Select(value => (double)value)]);
        yield return new Outcome("PCA, digits", "ML.NET", 1, times[0], times[1]).WithCosts(
            model.Result.Objective, peerCost);

        // ML.NET's score is the distance from the subspace over the distance from the mean.
        using PredictionEngine<Input, Output> engine = context.Model.CreatePredictionEngine<Input, Output>(peer);
        var output = new Output();
        (float[] scores, float[] peerScores) = (new float[rows.Length], new float[rows.Length]);
        times = Timing.Medians(
            1,
            () => Score(model),
            () =>
            {
                for (int row = 0; row < rows.Length; row++)
                {
                    engine.Predict(rows[row], ref output);
                    peerScores[row] = output.Score;
                }
            });
        Score(NestedPca.Fit(data.Rows, [10]));
        double gap = rows.Select(
                (row, index) =>
                    Math.Abs(
                        (
                            scores[index]
                            / Math.Sqrt(row.Features.Select((value, j) => Math.Pow(value - model.Center[j], 2)).Sum())
                        ) - peerScores[index]))
            .Average();
        yield return new Outcome("score one float row", "ML.NET", 1, times[0] / rows.Length, times[1] / rows.Length)
        {
            Agrees = gap < 0.02,
            Results = $"one-level scores within {gap:0e0} on average",
        };

        void Score(FlagModel scorer)
        {
            for (int row = 0; row < rows.Length; row++)
            {
                scores[row] = scorer.Score(rows[row].Features);
            }
        }
    }

    private sealed class Input
    {
        [VectorType(64)]
        public float[] Features { get; set; } = [];
    }

    private sealed class Output
    {
        public float Score { get; set; }
    }
}
