namespace FlagTrick;

/// <summary>A copy of some rows that have weight, with what is to be predicted of them.</summary>
/// <param name="Rows">The rows. Their labels are the groups that a flag is to separate.</param>
/// <param name="Targets">Each row's class number or value.</param>
/// <param name="Classes">The number of classes, or 0 for regression.</param>
internal sealed record PredictorRows(RowSubset Rows, double[] Targets, int Classes)
{
    public int Count => Targets.Length;

    public int Outputs => Math.Max(Classes, 1);

    /// <summary>Whether these are a sample of more rows.</summary>
    public bool IsPartial { get; private init; }

    /// <summary>All the rows if they are few, or else a sample that keeps each class's total weight.</summary>
    public static PredictorRows Draw(Samples samples, double[] targets, int classes, int most, long seed)
    {
        int[] rows = Sampler.WithWeight(samples);
        double[]? weights = null;
        if (rows.Length > most)
        {
            double[] all = Recycler.Scratch<double>(targets.Length);
            Array.Fill(all, 1);
            samples.Weights.CopyTo(all);
            int[][] groups = classes > 0 ? Sampler.Groups(rows, row => (int)targets[row], classes) : [rows];
            rows = Sampler.Stratified(groups, (double)most / rows.Length, all, seed);
            weights = Sampler.At<double>(all, rows);
        }

        return new(new RowSubset(samples, rows, weights), Sampler.At<double>(targets, rows), classes)
        {
            IsPartial = weights is not null,
        };
    }

    public PredictorRows Pick(int[] rows) =>
        new(new RowSubset(Rows.Samples, rows), Sampler.At<double>(Targets, rows), Classes);

    public VoterContext Embed(FlagModel model) => new(model, TrainingSet.Embed(model, Rows.Samples, Targets, Classes));
}
