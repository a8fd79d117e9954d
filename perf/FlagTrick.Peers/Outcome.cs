using FlagTrick.Benchmarks;

namespace FlagTrick.Comparison;

/// <summary>One task, timed for FlagTrick and for a peer in the same run.</summary>
internal sealed record Outcome(string Task, string Peer, int Threads, double Seconds, double PeerSeconds)
{
    public double Ratio => PeerSeconds / Seconds;

    /// <summary>Whether it counts toward the mean: a solve against the same algorithm in NumPy.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public bool IsLikeForLike { get; init; }

    /// <summary>Whether FlagTrick's result is as good as the peer's.</summary>
    public bool Agrees { get; init; }

    public string Results { get; init; } = "";

    /// <summary>Compares costs, of which lower is better.</summary>
    public Outcome WithCosts(double cost, double peerCost, double tolerance = 1e-8)
    {
        double excess = (cost - peerCost) / Math.Abs(peerCost);
        return this with
        {
            Agrees = excess <= tolerance,
            Results =
                Math.Abs(excess) < 1e-10
                    ? "equal to 1e-10"
                    : $"ours {(excess < 0 ? "better" : "worse")} by {Math.Abs(excess):0.0e0}",
        };
    }

    /// <summary>Compares the share of training rows that each puts nearest their own class's mean.</summary>
    public Outcome WithAccuracies(double accuracy, double peerAccuracy) =>
        this with
        {
            Agrees = accuracy >= peerAccuracy - 0.02,
            Results = $"accuracy {accuracy:F3} against {peerAccuracy:F3}",
        };
}

/// <summary>Measures results in the same way for every library.</summary>
internal static class Quality
{
    public static double PcaCost(DataSet data, int[] dimensions, double[] basis)
    {
        using var workspace = new Workspace();
        var signature = new Signature(data.Features, dimensions);
        double[] mean = new double[data.Features];
        Centers.Mean(data.Rows, mean, workspace);
        FlagGeometry.Orthonormalize(signature, basis, workspace);
        return PcaProblem.Evaluate(new Samples(data.Rows) { Center = mean }, signature, basis, default, workspace);
    }

    public static double NearestMeanAccuracy(double[][] points, int[] labels)
    {
        double[][] means =
        [
            .. points
                .Zip(labels)
                .GroupBy(pair => pair.Second)
                .OrderBy(group => group.Key)
                .Select(group => points[0].Select((_, axis) => group.Average(pair => pair.First[axis])).ToArray()),
        ];
        return points
            .Zip(labels)
            .Average(pair =>
                means
                    .Index()
                    .MinBy(mean => mean.Item.Zip(pair.First).Sum(cell => Math.Pow(cell.First - cell.Second, 2)))
                    .Index == pair.Second
                    ? 1
                    : 0);
    }

    public static double NearestMeanAccuracy(FlagModel model, DataSet data)
    {
        double[] coordinates = new double[data.Count * model.Signature.Dimension];
        model.Transform(data.Rows, coordinates);
        return NearestMeanAccuracy([.. coordinates.Chunk(model.Signature.Dimension)], data.Labels);
    }
}
