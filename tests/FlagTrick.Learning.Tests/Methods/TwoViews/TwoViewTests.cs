using System.Text.Json;

namespace FlagTrick.Learning.Tests.Methods.TwoViews;

public class TwoViewTests
{
    private static readonly double[,] Wine = Generate.Sample("wine");
    private static readonly double[,] X = Dense.Create(Wine.Height(), 8, (i, j) => Wine[i, j]);
    private static readonly double[,] Y = Dense.Create(Wine.Height(), 5, (i, j) => Wine[i, 8 + j]);
    private static readonly FitOptions Standard = new() { Scale = Scaling.Standard };

    // Written by perf/reference/two_views.py: the objective, and then the basis.
    private static readonly Dictionary<string, double[]> Oracle =
        JsonSerializer.Deserialize<Dictionary<string, double[]>>(
        File.ReadAllText(Path.Combine(Repository.Root, "tests", "reference", "two-views.json")))!;

    [Theory]
    [InlineData(Method.Pls, 1)]
    [InlineData(Method.Pls, 3)]
    [InlineData(Method.Cca, 1)]
    [InlineData(Method.Cca, 3)]
    public void OneLevelAgreesWithNumPy(Method method, int dimension)
    {
        FlagModel model = Fit(method, X, Y, [dimension], Standard);
        double[] expected = Oracle[$"{method} {dimension}"];
        Expect.Close(expected[0], model.Result.Objective, 1e-9);
        Expect.SameFlag(model.Signature, expected.AsSpan(1), model.Basis, 1e-9);
    }

    [Fact]
    public void TheFirstDirectionIsScikitLearns() => Expect.SameFlag(
        new(8, [1]), Oracle["PLSSVD"], PartialLeastSquares.Fit(X, Y, options: Standard).Basis[..8], 1e-9);

    [Theory]
    [InlineData(Method.Pls)]
    [InlineData(Method.Cca)]
    public void EachLevelPredictsByLeastSquaresOnItsCoordinates(Method method)
    {
        string[] names = ["a", "b", "c", "d", "e"];
        byte[] file = Fits.Bytes(Fit(method, X, Y, [1, 2, 5], Standard with { TargetNames = names }).Save);
        FlagModel model = FlagModel.Load(new MemoryStream(file));
        Assert.Equal([1, 2, 5], model.Signature.Dimensions.ToArray());
        Assert.Equal(names, model.TargetNames);
        double[,] coordinates = model.Embed(X).Shaped(5);
        double[] row = X.Row(11), predicted = new double[model.Targets];
        foreach (int level in model.Signature.Dimensions)
        {
            double[,] design = Dense.Create(X.Height(), level + 1, (i, j) => j == level ? 1 : coordinates[i, j]);
            double[,] normal = design.Transposed().Times(design), sides = Y.Transposed().Times(design);
            model.PredictTarget(row, predicted, level);
            Assert.All(Enumerable.Range(0, 5), target => Expect.Close(
                Dense.Dot(Dense.Solve(normal, sides.Row(target)), design.Row(11)), predicted[target], 1e-9));
        }

        Expect.NoAllocation(() => model.PredictTarget(row, predicted));
    }

    [Theory]
    [InlineData(Method.Pls)]
    [InlineData(Method.Cca)]
    public void NamesTheFaultOfAPair(Method method)
    {
        Expect.Refused("same rows", () => Fit(method, X, Y.Pick(Enumerable.Range(0, 100)), [1]));
        Expect.Refused("target", () => Fit(method, X, Y.Map(_ => 4), [1]));
        Expect.Refused("target", () => Fit(method, X, Y.Map(value => value > 1600 ? double.NaN : value), [1]));
        Expect.Refused("TargetNames", () => Fit(method, X, Y, [1], new() { TargetNames = ["one"] }));
        Expect.Refused("dimension", () => Fit(method, X, Y, [1]).PredictTarget(X.Row(0), new double[5], 2));
        Expect.Refused<NotSupportedException>("second view", () => NestedPca.Fit(X).PredictTarget(X.Row(0), []));
    }

    [Fact]
    public void AViewOfTooLittleRankIsNamedOrTakesARidge()
    {
        double[,] repeated = Dense.Create(X.Height(), 9, (i, j) => X[i, j % 8]);
        Expect.Refused("too little rank", () => CanonicalCorrelation.Fit(repeated, Y, [], Standard));
        Assert.True(CanonicalCorrelation.Fit(repeated, Y).Result.Converged);
        Expect.Refused(
            "too few",
            () => CanonicalCorrelation.Fit(
                X.Pick(Enumerable.Range(0, 9)), Y.Pick(Enumerable.Range(0, 9)), [], Standard));
        FlagModel ridged = CanonicalCorrelation.Fit(repeated, Y, [1], Standard with { Ridge = 1e-6 });
        Expect.Close(Oracle["Cca 1"][0], ridged.Result.Objective, 1e-4);
        Assert.Equal(6, PartialLeastSquares.Fit(X, Y, [6], Standard).Result.SupportedDimensions);
    }

    // One-hot columns add up to a constant, so they have one direction fewer than they are.
    [Fact]
    public void DefaultCanonicalLevelsStopAtTheTargetsRank()
    {
        double[,] classes = Dense.Create(X.Height(), 4, (i, j) => i / 45 == j ? 1 : 0);
        Assert.Equal([1, 2, 3], Fit(Method.Cca, X, classes, []).Signature.Dimensions.ToArray());
    }

    private static FlagModel Fit(
        Method method, double[,] x, double[,] y, int[] dimensions, FitOptions? options = null) =>
        method == Method.Pls
            ? PartialLeastSquares.Fit(x, y, dimensions, options)
            : CanonicalCorrelation.Fit(x, y, dimensions, options);
}
