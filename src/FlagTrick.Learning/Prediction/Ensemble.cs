namespace FlagTrick;

/// <summary>Serves a predictor: a flag, voters on its levels, and the weights that blend their ballots.</summary>
/// <remarks>The first ballot is the prior. Each voter's follow.</remarks>
internal sealed class Ensemble
{
    private readonly double[] prior;

    public Ensemble(
        VoterContext context, Voter[] voters, double[] ballotWeights, RowGuard? guard = null, Trend? trend = null)
    {
        (Guard, Trend) = (guard, trend);
        (Model, Training) = context;
        Voters = voters;
        BallotWeights = ballotWeights;
        prior = Training.Prior();
        Weights = new double[1 + Model.Signature.Dimensions.Length];
        Weights[0] = ballotWeights[0];
        int ballot = 1;
        foreach (Voter voter in voters)
        {
            for (int level = Weights.Length - voter.Ballots; level < Weights.Length; level++)
            {
                Weights[level] += ballotWeights[ballot++];
            }
        }
    }

    public FlagModel Model { get; }

    public TrainingSet Training { get; }

    public Voter[] Voters { get; }

    public RowGuard? Guard { get; }

    public Trend? Trend { get; }

    public double[] BallotWeights { get; }

    /// <summary>The prior's weight, and then each level's, over all voters.</summary>
    public double[] Weights { get; }

    public int Outputs => prior.Length;

    /// <summary>The share that the prior gets after the blend, so that no class is ruled out.</summary>
    private double PriorFloor => Training.Classes > 0 ? 1.0 / (Training.Count + 1) : 0;

    /// <summary>Writes the voters' ballots, each of <paramref name="outputs"/> values.</summary>
    public static void Poll(
        FlagModel model, Voter[] voters, ReadOnlySpan<double> row, Span<double> ballots, int outputs)
    {
        int dimension = model.Signature.Dimension;
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], dimension);
        Span<double> coordinates = scratch.Take(dimension);
        model.Embedding.Transform(row, coordinates);
        foreach (Voter voter in voters)
        {
            voter.Predict(row, coordinates, ballots[..(voter.Ballots * outputs)]);
            ballots = ballots[(voter.Ballots * outputs)..];
        }
    }

    /// <summary>Writes every ballot.</summary>
    public void Poll(ReadOnlySpan<double> row, Span<double> ballots)
    {
        Model.RequireRow(row.Length);
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
        Span<double> cells = scratch.Take(row.Length);
        row.CopyTo(cells);
        Guard?.Apply(cells);
        Model.Contents.Steps?.Apply(cells);
        double added = Trend?.Confine(cells) ?? 0;
        prior.CopyTo(ballots);
        Poll(Model, Voters, cells, ballots[Outputs..], Outputs);
        if (added != 0)
        {
            // The weights sum to 1, so any blend of the ballots gains as much.
            TensorPrimitives.Add(ballots, added, ballots);
        }
    }

    /// <summary>Blends the ballots.</summary>
    public void Mix(ReadOnlySpan<double> ballots, ReadOnlySpan<double> weights, Span<double> outputs)
    {
        double floor = PriorFloor;
        for (int output = 0; output < outputs.Length; output++)
        {
            double sum = 0;
            for (int ballot = 0; ballot < weights.Length; ballot++)
            {
                sum += weights[ballot] * ballots[(ballot * Outputs) + output];
            }

            outputs[output] = ((1 - floor) * sum) + (floor * prior[output]);
        }
    }

    public void Predict(ReadOnlySpan<double> row, Span<double> outputs)
    {
        int length = BallotWeights.Length * Outputs;
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], length);
        Span<double> ballots = scratch.Take(length);
        Poll(row, ballots);
        Mix(ballots, BallotWeights, outputs);
        outputs[0] = Trend?.Floor(outputs[0]) ?? outputs[0];
    }

    public void Predict(ReadOnlySpan<float> row, Span<double> outputs)
    {
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], row.Length);
        Span<double> wide = scratch.Take(row.Length);
        Vectors.Convert(row, wide);
        Predict(wide, outputs);
    }

    /// <summary>Each class's probability, or the one estimate. A ballot without weight is not used.</summary>
    public Node Describe(ServingGraph graph)
    {
        Node stepped = graph.Row;
        if (Guard?.Describe(graph.Input) is { } guarded)
        {
            stepped = Model.Contents.Steps?.Describe(guarded) ?? guarded;
        }

        Node row = Trend?.Confine(stepped) ?? stepped;
        Embedding flag = Model.Embedding;
        Node coordinates =
            (row == graph.Row ? graph.Embedded : flag.Describe(flag.Preprocessing.Describe(row), graph)).Coordinates;
        Node blend = Voters
            .SelectMany(voter => voter.Describe(graph, row, coordinates))
            .Zip(BallotWeights[1..], (ballot, weight) => (Ballot: ballot, Weight: (1 - PriorFloor) * weight))
            .Where(vote => vote.Weight > 0)
            .Aggregate(
                Node.Constant(
                    Array.ConvertAll(prior, share => (((1 - PriorFloor) * BallotWeights[0]) + PriorFloor) * share)),
                (sum, vote) => sum + (vote.Ballot * vote.Weight));
        return Trend?.Finish(blend, stepped) ?? blend;
    }
}
