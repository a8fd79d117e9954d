using System.Numerics.Tensors;

namespace FlagTrick.Learning.Tests.Models;

public class NaturalCallTests
{
    // Every value is a float, so both precisions see the same rows.
    private static readonly double[,] Rows = new Random(1).Classes(60, 6, 3, out _).Map(value => (float)value);
    private static readonly float[] Singles = Narrow(Rows.Flat());

    [Fact]
    public async Task EveryFormOfRowsGivesTheSameModel()
    {
        double[] expected = [.. NestedPca.Fit(Rows).Basis];
        double[][] jagged = [.. Rows.Flat().Chunk(6)];
        Tensor<double> tensor = Tensor.Create(Rows.Flat(), [60, 6]);
        Tensor<double> padded = Tensor.Create([.. jagged.SelectMany(row => row.Append(double.NaN))], [60, 7]);
        Tensor<double> byColumn = Tensor.Transpose(Tensor.Create(Rows.Transposed().Flat(), [6, 60]));
        var memory = new MatrixMemory(Singles, 60, 6);
        FlagModel[] models =
        [
            NestedPca.Fit(jagged),
            NestedPca.Fit(jagged.ToList()),
            NestedPca.Fit(Singles.Chunk(6).ToArray()),
            NestedPca.Fit(tensor),
            NestedPca.Fit(tensor.AsTensorSpan()),
            NestedPca.Fit(padded.Slice(.., ..6)),
            NestedPca.Fit(byColumn),
            NestedPca.Fit(Tensor.Create(Singles, [60, 6]).AsReadOnlyTensorSpan()),
            await Task.Run(() => NestedPca.Fit(memory)),
        ];
        Assert.All(models, model => Expect.Close(expected, model.Basis, 1e-12));
        Assert.Equal(models[0].Score(Rows)[10..], models[0].Score(padded.Slice(10.., ..6)));
        double[] scores = new double[60];
        Expect.NoAllocation(() => models[0].Score(tensor, scores));
        Expect.Refused("tensor's shape", () => NestedPca.Fit(Tensor.Create(Singles, [360])));
        Expect.Refused("need 366", () => _ = new MatrixMemory(Singles, 61, 6));
        Expect.Refused("Row 1 has length 1", () => NestedPca.Fit(new double[][] { [1, 2], [3] }));
    }

    [Fact]
    public void LabelsAndTargetsComeFromAnySequence()
    {
        List<string> labels = [.. Enumerable.Range(0, 60).Select(row => $"class {row % 3}")];
        Assert.Equal(Lda.Fit(Rows, labels.ToArray()).Basis, Lda.Fit(Rows, labels).Basis);
        Assert.Equal(labels, FlagClassifier.Fit(Rows, labels.Select(label => label)).Predict(Rows));
        double[] targets = Rows.Transposed().Row(0), expected = FlagRegressor.Fit(Rows, targets).Predict(Rows);
        Assert.Equal(expected, FlagRegressor.Fit(Rows, Narrow(targets)).Predict(Rows));
        Assert.Equal(expected, FlagRegressor.Fit(Rows, Narrow(targets).ToList()).Predict(Rows));
        Assert.Equal(expected, FlagRegressor.Fit(Rows, targets.ToList()).Predict(Rows));
        Assert.Throws<ArgumentNullException>("labels", () => Lda.Fit(Rows, (List<int>)null!));
    }

    [Fact]
    public void FloatRowsBatchesAndArraysAgreeWithTheOneRowForm()
    {
        FlagModel model = LowRankPlusSparse.Fit(Rows, [1, 2]), views = PartialLeastSquares.Fit(Rows, Rows, [2]);
        double[,] holed = Dense.Create(60, 6, (i, j) => i % 6 == j ? double.NaN : Rows[i, j]);
        Check(Rows, model.Explain, model.Explain, model.Explain, row => model.Explain(row));
        Check(holed, model.Impute, model.Impute, model.Impute, row => model.Impute(row));
        Check(holed, (x, y) => model.Repair(x, y), (x, y) => model.Repair(x, y), model.Repair, row =>
            model.Repair(row));
        Check(
            Rows,
            (x, y) => views.PredictTarget(x, y, 1),
            (x, y) => views.PredictTarget(x, y, 1),
            (x, y) => views.PredictTarget(x, y, 1),
            row => views.PredictTarget(row, 1));
        Assert.Equal(model.Embed(Rows), model.Transform(Rows).Flat());
        Assert.Equal(model.Embed(Rows)[..1], model.Transform(Rows.Row(0), dimension: 1));
        Assert.Equal(model.Impute(holed.Row(7)), model.Impute(holed).Row(7));
        Expect.Refused("dimension", () => model.Transform(Rows, 3));

        FlagModel clusters = SpectralClustering.Fit(Rows, [1, 3]);
        Assert.Equal(clusters.ClusterLabels, clusters.AssignCluster(Rows));
        Assert.Equal(clusters.ClusterLabels[1], clusters.AssignCluster(Singles.AsSpan(6, 6)));
        Expect.Refused("In row 0", () => clusters.AssignCluster(holed));

        (double[] t2, double[] q, float[] narrowT2, float[] narrowQ) =
            (new double[2], new double[2], new float[2], new float[2]);
        model.Statistics(Rows.Row(0), t2, q);
        model.Statistics(Singles.AsSpan(0, 6), narrowT2, narrowQ);
        Assert.Equal(Narrow([.. t2, .. q]), narrowT2.Concat(narrowQ));
        (float[] allT2, float[] allQ) = (new float[120], new float[120]);
        Expect.NoAllocation(() => model.Statistics(Rows, allT2, allQ));
        Assert.Equal(Narrow([.. t2, .. q]), allT2[..2].Concat(allQ[..2]));
    }

    [Fact]
    public void ATableOfResultsHoldsEachRowsOwn()
    {
        FlagModel model = NestedPca.Fit(Rows, [1, 2]), views = PartialLeastSquares.Fit(Rows, Rows, [2]);
        var classifier = FlagClassifier.Fit(Rows, Enumerable.Range(0, 60).Select(row => row % 3));
        double[] last = Rows.Row(59);
        Assert.Equal(model.Reconstruct(model.Transform(last)), model.Reconstruct(model.Transform(Rows)).Row(59));
        Assert.Equal(model.Project(last), model.Project(Rows).Row(59));
        Assert.Equal(model.Explain(last), model.Explain(Rows).Row(59));
        Assert.Equal(views.PredictTarget(last, 1), views.PredictTarget(Rows, 1).Row(59));
        Assert.Equal(classifier.Probabilities(last), classifier.Probabilities(Rows).Row(59));
    }

    [Fact]
    public void ATrackerScoresFloatRowsIntoFloats()
    {
        using RobustTracker wide = new(new Signature(6, [1, 2])), narrow = new(new Signature(6, [1, 2]));
        (double[] expected, float[] found) = (new double[60], new float[60]);
        wide.Update(Rows, expected);
        narrow.Update(new MatrixView(Singles, 60, 6), found);
        Assert.Equal(Narrow(expected), found);
    }

    private static float[] Narrow(double[] values) => Array.ConvertAll(values, value => (float)value);

    private static void Check(
        double[,] rows,
        Action<ReadOnlySpan<double>, Span<double>> one,
        Action<ReadOnlySpan<float>, Span<float>> single,
        Action<MatrixView, Span<double>> batch,
        Func<double[], double[]> array)
    {
        (double[] expected, double[] all, float[] row, float[] found) =
            (new double[6], new double[360], Narrow(rows.Row(9)), new float[6]);
        one(rows.Row(9), expected);
        Expect.NoAllocation(() => single(row, found));
        Expect.NoAllocation(() => batch(rows, all));
        Assert.Equal(Narrow(expected), found);
        Assert.Equal(expected, all[54..60]);
        Assert.Equal(expected, array(rows.Row(9)));
    }
}
