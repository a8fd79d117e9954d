namespace FlagTrick.Learning.Tests.Models;

public class ServingTests
{
    public static TheoryData<string> All => [.. Fits.All];

    public static TheoryData<string> Linear => [.. Fits.Linear];

    [Theory]
    [MemberData(nameof(All))]
    public void LevelsAreExactPrefixesInBothPrecisionsAndNothingIsAllocated(string name)
    {
        double[,] rows = new Random(1).Classes(70, 19, 3, out int[] labels);
        FlagModel model = Fits.Fit(name, rows, labels, [1, 3, 7]);
        double[] row = rows.Row(5);
        float[] single = [.. row.Select(value => (float)value)];
        (double[] all, float[] allSingle) = (new double[7], new float[7]);
        model.Transform(row, all);
        model.Transform(single, allSingle);
        Expect.Close(all, [.. allSingle.Select(value => (double)value)], 1e-4);
        Expect.Close(model.Score(row), model.Score(single), 1e-4);
        for (int dimension = 1; dimension < 7; dimension++)
        {
            (double[] prefix, float[] prefixSingle) = (new double[dimension], new float[dimension]);
            model.Transform(row, prefix);
            model.Transform(single, prefixSingle);
            Assert.Equal(all[..dimension], prefix);
            Assert.Equal(allSingle[..dimension], prefixSingle);
        }

        double[] scores = model.Scores(rows);
        Assert.Equal(all, model.Embed(rows)[35..42]);
        Assert.Equal(model.Score(row), scores[5]);
        Assert.Equal(model.ExplainedVariance.ToArray().Order(), model.ExplainedVariance.ToArray());
        Expect.NoAllocation(() =>
        {
            model.Transform(row, all);
            model.Transform(single, allSingle);
            model.Score(row);
            model.Score(single);
            model.Score(rows, scores);
        });
    }

    [Theory]
    [MemberData(nameof(Linear))]
    public void ProjectionReconstructionAndExplanationAgreeWithTheScore(string name)
    {
        double[,] rows = new Random(2).Classes(70, 6, 3, out int[] labels);
        FlagModel model = Fits.Fit(name, rows, labels, [1, 3]);
        double[] row = rows.Row(0);
        (double[] coordinates, double[] line, double[] space, double[] projection, double[] shares) = (
            new double[3], new double[6], new double[6], new double[6], new double[6]);
        model.Transform(row, coordinates);
        double[] centered = [.. row.Select((value, j) => value - model.Center[j])];
        Expect.Close(model.Components.ToArray().Shaped(6).Times(centered.Shaped(1)).Flat(), coordinates, 1e-12);
        model.Reconstruct(coordinates.AsSpan(0, 1), line);
        model.Reconstruct(coordinates, space);
        model.Project(row, projection);
        Expect.Close([.. line.Select((value, j) => (value + space[j]) / 2)], projection, 1e-12);
        Expect.Close(coordinates, model.Embed(space.Shaped(6)), 1e-12);
        Expect.Below(model.Score(line), 1e-12);

        float[] single = new float[6];
        model.Project(row.Shaped(6), single);
        Expect.Close(projection, [.. single.Select(value => (double)value)], 1e-4);
        model.Explain(row, shares);
        Expect.Close(1, shares.Sum(), 1e-12);
        if (name is not ("lda" or "pca-whitened"))
        {
            double score = model.Score(row);
            Expect.Close(
                [.. row.Select((value, j) => Math.Pow(value - projection[j], 2))],
                [.. shares.Select(share => share * score * score)],
                1e-12);
        }
    }

    [Fact]
    public void SixtyFourThreadsGetTheSerialResults()
    {
        double[,] rows = new Random(3).Classes(100, 300, 3, out int[] labels);
        FlagClassifier<int> classifier = FlagClassifier.Fit<int>(rows, labels);
        double[] expected = Serve();
        var results = new double[64][];
        Thread[] threads = [.. results.Select((_, index) => new Thread(() => results[index] = Serve()))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.All(results, result => Assert.Equal(expected, result));

        double[] Serve()
        {
            double[] probabilities = new double[300];
            classifier.Predict(rows, new int[100], probabilities);
            return [.. classifier.Model.Embed(rows), .. classifier.Model.Scores(rows), .. probabilities];
        }
    }

    [Fact]
    public void NestingWidensTheGapBetweenInliersAndOutliers()
    {
        double[,] rows = Generate.Sample("digits-outliers");
        Assert.True(Gap([5]) > 0);
        Expect.Below(2 * Gap([5]), Gap([1, 2, 5]));

        FlagModel tenth = RobustPca.Fit(rows, [1, 2, 5], new FitOptions { Contamination = 0.1 });
        Assert.Equal(
            Enumerable.Range(0, 100).Select(row => row >= 90),
            tenth.Scores(rows).Select(score => score > tenth.Threshold));
        FlagModel robust = RobustPca.Fit(rows, [1, 2, 5]);
        double median = robust.Scores(rows).Order().ElementAt(49);
        Expect.Close(
            median + (3 * 1.4826 * robust.Scores(rows).Select(score => Math.Abs(score - median)).Order().ElementAt(49)),
            robust.Threshold,
            1e-5);

        double Gap(int[] dimensions)
        {
            double[] scores = RobustPca.Fit(rows, dimensions).Scores(rows);
            return scores[90..].Min() - scores[..90].Max();
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void ABadRowIsRefusedByName(string name)
    {
        double[,] rows = new Random(4).Classes(40, 4, 2, out int[] labels);
        FlagModel model = Fits.Fit(name, rows, labels);
        Expect.Refused("row has 3 values, but must have 4", () => model.Score(new double[3]));
        Expect.Refused("coordinates is 3", () => model.Transform(new double[4], new double[3]));
        Expect.Refused("Infinity at index 2", () => model.Score([0, 0, float.PositiveInfinity, 0]));
        Expect.Refused("Infinity at index 2", () => model.Transform([0, 0, double.PositiveInfinity, 0], new double[2]));
        Expect.Refused("In row 1", () => model.Scores(Dense.Create(2, 4, (i, _) => i == 1 ? double.NaN : 0)));
    }

    [Fact]
    public void ScoresFollowTheDefinitionForEveryShapeInBothPrecisions() =>
        Expect.ForAll(150, random =>
        {
            int features = random.Next(10) == 0 ? random.Next(250, 270) : random.Next(2, 70);
            Signature levels = random.Levels(features, 19);
            var options = new FitOptions { Scale = Scaling.Standard, LevelWeights = levels.LevelWeights.ToArray() };
            FlagModel model = NestedPca.Fit(random.Gaussian(40, features), levels.Dimensions, options);
            float[] row = [.. random.Gaussian(1, features).Flat().Select(value => (float)value)];
            double[] scaled = [.. row.Select((value, j) => (value - model.Center[j]) / model.Scale[j])];
            double[,] point = scaled.Shaped(features);
            double[,] residual = point.Plus(point.Times(Dense.Projector(levels, model.Basis.ToArray())), -1);
            double expected = Dense.Norm(residual.Flat());
            Expect.Below(Math.Abs(model.Score(row) - expected), 1e-5 * Dense.Norm(scaled));
            Expect.Close(expected, model.Score([.. row.Select(value => (double)value)]), 1e-10);
        });

    [Fact]
    public void SinglePrecisionSurvivesRowsWhoseSquaresDoNot()
    {
        FlagModel model = NestedPca.Fit(
            new double[,]
            {
                { 1, 0 },
                { -1, 0 },
            },
            [1]);
        Expect.Close(1e30, model.Score([0f, 1e30f]), 1e-6);
        Expect.Close(1e-30, model.Score([0f, 1e-30f]), 1e-6);
        Expect.Close(1e-3, model.Score([1f, 1e-3f]), 1e-6);
        Assert.Equal(0, model.Score([0f, 0f]));
    }
}
