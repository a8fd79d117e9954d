namespace FlagTrick.Learning.Tests.Validation;

public class CrossValidationTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void OnlyThePapersProtocolSeesTheTestLabels(bool isPaper, bool choosesDimensions)
    {
        double[,] rows = Generate.Sample("wine", out string[] names);
        int[] right = Generate.Numbers(names);
        int[] wrong = [.. right.Select((label, row) => row % 5 == 0 ? (label + 1) % 3 : label)];
        var options = new ValidationOptions
        {
            Protocol = isPaper ? ValidationProtocol.Paper : ValidationProtocol.Holdout,
            ChoosesDimensions = choosesDimensions,
        };
        Assert.Equal(!isPaper, Predict(right).SequenceEqual(Predict(wrong)));

        double[] Predict(int[] labels)
        {
            (RowSubset training, RowSubset test) =
                RowSubset.Split(new Samples(rows) { Labels = labels }, [.. labels.Select((_, row) => row % 5)], 0);
            var fold = new ClassifierFold(training, test, 3, [1, 2, 5], options);
            double[][] all = [.. fold.Grassmann, .. fold.Flag, .. fold.Uniform, .. fold.Weighted];
            return [.. all.SelectMany(row => row)];
        }
    }

    [Fact]
    public void ClassesAreDealtInOrderOfFirstAppearance() =>
        Assert.Equal([0, 0, 0, 1, 1, 2, 2], StratifiedFolds.Assign([9, 4, 9, 9, 4, 9, 4], folds: 3));

    [Fact]
    public void RowsWithoutWeightAreLeftOutAndABadCellIsNamedByItsOwnRow()
    {
        double[,] rows = new Random(1).Classes(60, 5, 3, out int[] labels);
        var options = new ValidationOptions { Folds = 3 };
        double[] weights = [.. labels.Select((_, row) => row < 45 ? 1.0 : 0)];
        Assert.Equal(
            CrossValidation.OfClassifier<int>(((MatrixView)rows).Slice(0, 45), labels.AsSpan(0, 45), [1, 2], options)
                .Uniform.CrossEntropy,
            CrossValidation.OfClassifier<int>(new Samples(rows) { Weights = weights }, labels, [1, 2], options)
                .Uniform.CrossEntropy,
            1e-9);
        rows[57, 2] = double.PositiveInfinity;
        Expect.Refused("at row 57, column 2", () => CrossValidation.OfClassifier<int>(rows, labels));
    }
}
