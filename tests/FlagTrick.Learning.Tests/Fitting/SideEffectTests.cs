namespace FlagTrick.Learning.Tests.Fitting;

// A limit, a tolerance, a seed, a warm start or a file must never choose the algorithm.
public class SideEffectTests
{
    private const int Count = 150, Features = 9;

    public static IEnumerable<object[]> Cases =>
        from method in Enum.GetValues<Method>()
        from isSparse in new[] { false, true }
        select new object[] { method, isSparse };

    [Theory]
    [MemberData(nameof(Cases))]
    public void StatingADefaultOrAnUnreachedLimitOrSavingChangesNothing(Method method, bool isSparse)
    {
        var table = new Table(method, isSparse, seed: 1);
        FlagModel usual = table.Fit(new());
        using var source = new CancellationTokenSource();
        double tolerance = method switch
        {
            Method.Outliers => 0.02,
            Method.LowRank => 1e-4,
            _ => usual.Result.Solver == Solver.Newton ? 1e-10 : 1e-7,
        };
        SolveOptions[] harmless =
        [
            new() { MaxIterations = method == Method.Cluster ? 5000 : 1000 },
            new() { MaxIterations = 1_000_000 },
            new() { TimeLimit = TimeSpan.FromHours(1), Cancellation = source.Token },
            new() { Tolerance = tolerance },
            new() { Seed = 0, Restarts = 0, Observer = new Progress<SolveProgress>() },
        ];

        Assert.True(usual.Result.Converged);
        byte[] file = Fits.Bytes(usual.Save);
        Assert.All(harmless, solve => Assert.Equal(file, Fits.Bytes(table.Fit(new() { Solve = solve }).Save)));
        FlagModel loaded = FlagModel.Load(new MemoryStream(file));
        Assert.Equal(usual.Embed(table.Whole), loaded.Embed(table.Whole));
        Assert.Equal(usual.Scores(table.Whole), loaded.Scores(table.Whole));
        Assert.Equal(usual.Choices, loaded.Choices);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void AWarmStartRunsTheSameAlgorithmAndEndsNoWorse(Method method, bool isSparse)
    {
        var table = new Table(method, isSparse, seed: 1);
        FlagModel cold = table.Fit(new());
        bool isMaximised = cold.Result.Solver == Solver.Newton;

        // A cluster or kernel model's flag lives among its own rows, so only those can start it.
        bool livesAmongRows = cold.Signature.Features != Features;
        foreach (FlagModel start in new[] { cold, livesAmongRows ? cold : new Table(method, isSparse, 2).Fit(new()) })
        {
            FlagModel warm = table.Fit(new() { WarmStart = start });

            Assert.Equal((cold.Result.Solver, true), (warm.Result.Solver, warm.Result.Converged));

            // On these rows the shortener is level with PCA, so chance decides which of the two each level keeps.
            Assert.Equal(
                cold.Choices.Where(choice => choice.Key != "trainedLevels"),
                warm.Choices.Where(choice => choice.Key != "trainedLevels"));
            Assert.All(
                cold.Recall.ToArray().Zip(warm.Recall.ToArray()), pair => Expect.Below(pair.First, pair.Second + 0.03));
            double loss = (warm.Result.Objective - cold.Result.Objective) * (isMaximised ? -1 : 1);

            // The first three stop within sampling noise. Corrupted cells give many minima of nearly equal cost.
            double slack = method is Method.Outliers or Method.Adapt or Method.Shorten ? 0.1
                : method == Method.LowRank ? 5e-3 : 1e-4;
            Expect.Below(loss, slack * Math.Abs(cold.Result.Objective));
        }
    }

    [Fact]
    public void AClassifierOfManyClassesKeepsItsLevelsWhenStartedFromItself()
    {
        double[,] rows = new Random(3).Classes(300, 18, 15, out int[] labels);
        FlagClassifier<int> cold = FlagClassifier.Fit(rows, labels);
        FlagClassifier<int> warm =
            FlagClassifier.Fit(rows, labels, options: new() { Fit = new() { WarmStart = cold.Model } });

        Assert.Equal([1, 2, 5, 10, 14], SignatureChoice.ForClasses(18, 15));
        Assert.Equal([1, 2, 5, 10, 14], warm.Model.Signature.Dimensions);
        Assert.Equal(cold.Predict(rows), warm.Predict(rows));
    }

    [Fact]
    public void AModelSaysWhereASampleStoodInForTheRows()
    {
        double[,] rows = new Random(4).Classes(9000, 6, 3, out int[] labels);

        Assert.Equal("2048", OutlierDetector.Fit(rows).Choices["fittedRows"]);
        Assert.Equal("2048", NestedPca.Fit(rows).Choices["thresholdRows"]);
        Assert.Equal("256", RobustPca.Fit(rows, [2]).Choices["fillRows"]);
        Assert.Equal("4096", MatrixCompletion.Fit(rows, [2]).Choices["fittedRows"]);
        Assert.Equal("6144", FlagClassifier.Fit(rows, labels).Model.Choices["voterRows"]);
        Assert.Equal("800", SpectralClustering.Fit(rows.Pick(Enumerable.Range(0, 1500))).Choices["graphRows"]);
        Assert.Empty(RobustPca.Fit(rows.Pick(Enumerable.Range(0, 200))).Choices);
    }

    // Three classes near a plane, with a third of the cells absent. Each seed draws other rows of the same kind.
    private sealed class Table
    {
        private readonly Method method;
        private readonly Csr? sparse;
        private readonly double[,] dense, second;
        private readonly int[] labels;

        public Table(Method method, bool isSparse, int seed)
        {
            var random = new Random(seed);
            double[,] loadings = new Random(0).Gaussian(2, Features), means = new Random(5).Gaussian(3, 2);
            labels = [.. Enumerable.Range(0, Count).Select(row => row % 3)];
            double[,] causes = random.Gaussian(Count, 2).Plus(means.Pick(labels), 3);
            Whole = causes.Times(loadings).Plus(random.Gaussian(Count, Features), 0.4);
            second = method switch
            {
                Method.Adapt or Method.Shorten => Whole.Plus(Dense.Create(Count, Features, (_, j) => j % 2)),
                Method.Regressor => Dense.Create(Count, 1, (i, _) => Math.Sin(causes[i, 0]) + causes[i, 1]),
                _ => causes.Plus(random.Gaussian(Count, 2), 0.5),
            };

            // An empty row keeps completion from making so small a table dense.
            double absent = method == Method.Complete ? double.NaN : 0;
            dense = Dense.Create(Count, Features, (i, j) =>
                (isSparse && i == 7) || (j > 0 && random.NextDouble() < 0.3) ? absent : Whole[i, j]);
            (this.method, sparse) = (method, isSparse ? new Csr(dense, absent) : null);
        }

        public double[,] Whole { get; }

        public FlagModel Fit(FitOptions options)
        {
            var definition = FlagMethod.Of(method);
            Samples rows = sparse is null ? dense : sparse.View;
            if (definition.Has(MethodTraits.NeedsGraph))
            {
                return GraphEmbedding.FitLocalityPreserving(rows, [1, 2], options: options);
            }

            int classes = definition.Has(MethodTraits.NeedsLabels) ? 3 : 0;
            rows = classes > 0 ? rows with { Labels = labels } : rows;
            using var fitter = new FlagFitter(method, rows, [1, 2], options, classes);
            fitter.Solve(rows, second);
            return fitter.ToModel(rows);
        }
    }
}
