namespace FlagTrick.Tests.Api.Problems;

public class RobustTests
{
    public static TheoryData<BackendKind> Kinds => Backends.All;

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void RecoversAPlantedSubspaceAmongAsManyOutliers(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        Expect.ForAll(5, random =>
        {
            double[,] planted = random.Frame(5, 50);
            double[] rows = [.. random.Gaussian(200, 5).Times(planted).Flat(), .. random.Gaussian(200, 50).Flat()];
            double[] basis = new double[250];
            Assert.True(RobustProblem.Solve(rows.Shaped(50), new Signature(50, [5]), basis, workspace).Converged);
            Expect.Below(FlagGeometry.SubspaceDistance(50, planted.Flat(), basis, workspace), 1e-10);
        });
    }

    [Fact]
    public void TheCostNeverRisesAndEndsAtAFixedPointOfThePlainIteration()
    {
        using Workspace workspace = Backends.Open();
        Expect.ForAll(40, random =>
        {
            int features = random.Next(3, 20);
            double[,] rows = random
                .Rows(random.Next(100, 300), features)
                .Plus(random.Gaussian(300, features).Map(value => random.Next(20) == 0 ? 3 * value : 0.1 * value));
            Signature signature = random.Levels(features);
            double[] basis = new double[signature.BasisLength];
            double last = double.PositiveInfinity;
            var observer = new Observer(progress =>
            {
                Expect.Below(progress.Objective, last * (1 + 1e-12));
                last = progress.Objective;
            });
            SolveResult result = RobustProblem.Solve(rows, signature, basis, workspace, new() { Observer = observer });
            Assert.True(result.Converged, $"{result}");

            double[,] residuals = rows.Plus(rows.Times(Dense.Projector(signature, basis)), -1);
            double[] weights =
            [
                .. Enumerable.Range(0, rows.Height()).Select(row => 1 / Math.Max(Dense.Norm(residuals.Row(row)), 1e-9)),
            ];
            PcaProblem.Solve(new Samples(rows) { Weights = weights }, signature, basis, workspace);
            Expect.Close(result.Objective, RobustProblem.Evaluate(rows, signature, basis, default, workspace), 1e-7);
        });
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void RowsOnTheFlagOrAtTheCentreKeepFiniteWeights(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        double[,] rows =
        {
            { 9, 0, 0 },
            { -7, 0, 0 },
            { 0, 0, 0 },
            { 0, 2, 0 },
            { 0, 0, 1 },
        };
        double[] basis = new double[6];
        SolveResult result = RobustProblem.Solve(rows, new Signature(3, [1, 2]), basis, workspace);
        Assert.True(result.Converged);
        Expect.Close(2, result.Objective, 1e-12);
        Expect.Close([1, 0, 0, 0, 1, 0], basis, 1e-9);
    }

    [Fact]
    public void AResidualNearZeroDoesNotCancel()
    {
        using Workspace workspace = Backends.Open();
        Expect.Close(
            1e-9,
            RobustProblem.Evaluate(
                new double[,]
                {
                    { 1, 1e-9 },
                },
                new Signature(2, [1]),
                [1, 0],
                default,
                workspace),
            1e-12);
    }

    [Fact]
    public void AWarmStartOnSimilarRowsTakesFewerPasses()
    {
        using Workspace workspace = Backends.Open();
        MatrixView rows = Generate.Sample("digits").Centered();
        var signature = new Signature(64, [1, 2, 5]);
        double[] basis = new double[signature.BasisLength];
        SolveResult cold = RobustProblem.Solve(rows, signature, basis, workspace);
        SolveResult warm = RobustProblem.Solve(
            rows.Slice(0, 1796), signature, basis, workspace, new() { WarmStart = true });
        Assert.True(warm.Converged && warm.Evaluations < cold.Evaluations, $"{cold} {warm}");
    }

    [Fact]
    public void TheGeometricMedianBalancesItsPulls()
    {
        using Workspace workspace = Backends.Open();
        Expect.ForAll(60, random =>
        {
            double[,] rows = random.Rows(random.Next(1, 60), random.Next(1, 12));
            double[] weights = [.. Enumerable.Range(0, rows.Height()).Select(_ => Math.Exp(2 * random.Normal()))];
            double[] median = new double[rows.Width()];
            Centers.GeometricMedian(new Samples(rows) { Weights = weights }, median, workspace);

            // Rows at the median may resist any pull up to their own weight.
            double[] pull = new double[median.Length];
            double resisting = 0;
            for (int row = 0; row < weights.Length; row++)
            {
                double[] offset = [.. rows.Row(row).Select((value, j) => value - median[j])];
                double distance = Dense.Norm(offset);
                resisting += distance < 1e-8 ? weights[row] : 0;
                pull =
                    distance < 1e-8
                        ? pull
                        : [.. pull.Select((value, j) => value + (weights[row] * offset[j] / distance))];
            }

            Expect.Below(Dense.Norm(pull), resisting + (1e-6 * weights.Sum()));
        });
    }

    [Fact]
    public void TheGeometricMedianCrossesAnAlmostFlatCost()
    {
        using Workspace workspace = Backends.Open();
        double[] median = new double[2];
        var samples = new Samples(new double[,] { { 0, 0 }, { 3, 4 } }) { Weights = [1, 1.001] };
        Centers.GeometricMedian(samples, median, workspace);
        Expect.Close([3, 4], median, 1e-7);
    }

    [Fact]
    public void TheGeometricMedianLeavesARowThatItStartsOn()
    {
        using Workspace workspace = Backends.Open();
        double[] median = new double[2];
        Centers.GeometricMedian(
            new double[,]
            {
                { 0, 0 },
                { 1, 0 },
                { 1, 0 },
                { 1, 0 },
                { -3, 0 },
            },
            median,
            workspace);
        Expect.Close([1, 0], median, 1e-10);
    }
}
