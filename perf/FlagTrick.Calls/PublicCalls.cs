namespace FlagTrick.Calls;

/// <summary>
/// The calls that are tracked, at their defaults and on one thread. Each prepares itself when first asked.
/// </summary>
internal static class PublicCalls
{
    private static readonly int[] Levels = [1, 2, 5, 10], Wide = [16, 32, 64];

    private static readonly Table Tiny = new(200, 13), Small = new(2000, 64), Large = new(10_000, 256);

    private delegate void Solve(Table table, Signature signature, double[] basis, Workspace workspace);

    public static Dictionary<string, Lazy<Action>> All() => new()
    {
        ["fit-pca"] = new(() => () => NestedPca.Fit(Small.Rows)),
        ["fit-pca-tiny"] = new(() => () => NestedPca.Fit(Tiny.Rows)),
        ["fit-pca-float"] = new(() => () => NestedPca.Fit(Large.SingleRows)),
        ["fit-pca-wide"] = new(() => () => NestedPca.Fit(Large.SingleRows, Wide)),
        ["fit-robust"] = new(() => () => RobustPca.Fit(Small.Rows)),
        ["fit-robust-tiny"] = new(() => () => RobustPca.Fit(Tiny.Rows)),
        ["fit-robust-float"] = new(() => () => RobustPca.Fit(Large.SingleRows)),
        ["fit-lda"] = new(() => () => Lda.Fit<int>(Small.Rows, Small.Labels)),
        ["fit-lda-tiny"] = new(() => () => Lda.Fit<int>(Tiny.Rows, Tiny.Labels)),
        ["fit-cluster"] = new(() => () => SpectralClustering.Fit(Tiny.Rows, [1, 2, 4])),
        ["fit-kernel"] = new(() => () => KernelEmbedding.Fit(Tiny.Rows)),
        ["fit-classifier"] = new(() => () => FlagClassifier.Fit<int>(Tiny.Rows, Tiny.Labels)),
        ["solve-pca"] = Solving(Small, (table, signature, basis, workspace) =>
            PcaProblem.Solve(table.Rows, signature, basis, workspace)),
        ["solve-robust"] = Solving(Small, (table, signature, basis, workspace) =>
            RobustProblem.Solve(table.Rows, signature, basis, workspace)),
        ["solve-robust-tiny"] = Solving(Tiny, (table, signature, basis, workspace) =>
            RobustProblem.Solve(table.Rows, signature, basis, workspace)),
        ["solve-robust-lbfgs"] = Solving(Tiny, (table, signature, basis, workspace) =>
            RobustProblem.Solve(table.Rows, signature, basis, workspace, new() { Solver = Solver.Lbfgs })),
        ["solve-lda"] = Solving(Small, (table, signature, basis, workspace) =>
            LdaProblem.Solve(table.Labelled, Table.Classes, signature, basis, workspace)),
        ["score-rows"] = EachRow(() => NestedPca.Fit(Small.Rows), (model, first) =>
            model.Score(Small.Values.AsSpan(first, Small.Features))),
        ["score-rows-float"] = EachRow(() => NestedPca.Fit(Small.Rows), (model, first) =>
            model.Score(Small.Singles.AsSpan(first, Small.Features))),
        ["score-rows-lda"] = EachRow(() => Lda.Fit<int>(Small.Rows, Small.Labels), (model, first) =>
            model.Score(Small.Singles.AsSpan(first, Small.Features))),
        ["transform-rows-float"] = EachRow(() => NestedPca.Fit(Small.Rows), (model, first) =>
            model.Transform(Small.Singles.AsSpan(first, Small.Features), stackalloc float[Levels[^1]])),
        ["predict-rows"] = EachRow(() => FlagClassifier.Fit<int>(Small.Rows, Small.Labels), (classifier, first) =>
            classifier.Predict(Small.Values.AsSpan(first, Small.Features))),
        ["transform-batch"] = Batch(Wide[^1], (model, results) => model.Transform(Large.SingleRows, results)),
        ["score-batch"] = Batch(1, (model, results) => model.Score(Large.SingleRows, results)),
        ["load"] = new(() =>
        {
            using var file = new MemoryStream();
            NestedPca.Fit(Small.Rows).Save(file);
            byte[] bytes = file.ToArray();
            return () => FlagModel.Load(new MemoryStream(bytes));
        }),
    };

    private static Lazy<Action> Solving(Table table, Solve solve) => new(() =>
    {
        var signature = new Signature(table.Features, Levels);
        double[] basis = new double[signature.BasisLength];
        return () =>
        {
            using Workspace workspace = WorkspacePool.Shared.Rent();
            solve(table, signature, basis, workspace);
        };
    });

    // One row takes about as long as reading the clock, so a call serves every row of the small table in turn.
    private static Lazy<Action> EachRow<TModel>(Func<TModel> fit, Action<TModel, int> serve) => new(() =>
    {
        TModel model = fit();
        return () =>
        {
            for (int first = 0; first < Small.Values.Length; first += Small.Features)
            {
                serve(model, first);
            }
        };
    });

    private static Lazy<Action> Batch(int width, Action<FlagModel, float[]> serve) => new(() =>
    {
        FlagModel model = NestedPca.Fit(Large.SingleRows, Wide);
        float[] results = new float[Large.Count * width];
        return () => serve(model, results);
    });
}
